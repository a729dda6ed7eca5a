"""Tapers, the spectra of segments, and the estimators that combine them."""
