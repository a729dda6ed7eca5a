"""Periodograms smoothed over frequency, after Dumermuth and Molinari."""
