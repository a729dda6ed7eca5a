"""A table in, a Figure out."""
