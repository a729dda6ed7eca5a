"""Spectra as curves: depth, functional and surface boxplots, and tests of stationarity."""
