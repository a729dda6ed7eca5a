"""How spectra vary over a cohort."""
