"""Numbers that describe a spectrum or coherence. Each is defined once, with its interval."""
