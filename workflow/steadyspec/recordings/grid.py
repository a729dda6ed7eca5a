"""The power grid, whose hum reaches most recordings."""

MAINS_HZ = (50.0, 60.0)
"""Every country's grid runs at one of these."""
