"""Two conditions, groups, recordings or spans of time, compared."""
