"""Which features are stable and personal, and how coherence networks differ."""
