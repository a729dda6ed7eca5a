"""Numbers that summarise a spectrum or an epoch."""
