"""Spectra of segments, and estimates across them."""
