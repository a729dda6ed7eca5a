"""Ngo et al. (2015)."""
