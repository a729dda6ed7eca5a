"""Scores of signal quality, and the cleaners that they rank (Nahmias, chapter 5)."""
