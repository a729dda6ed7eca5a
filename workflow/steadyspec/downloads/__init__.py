"""Public data sets: fetched once, checked, and kept in a cache."""
