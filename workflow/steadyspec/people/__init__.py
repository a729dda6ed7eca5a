"""Linear models of people's spectra, and their correction for many tests."""
