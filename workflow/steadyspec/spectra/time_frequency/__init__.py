"""How spectra change through time."""
