"""Confidence intervals for spectra, and tests between two conditions."""
