"""Which channels are EEG, where they lie on the scalp, and whether they are good."""
