"""Nahmias' dissertation on quantitative EEG."""
