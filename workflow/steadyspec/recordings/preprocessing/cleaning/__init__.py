"""Ways to take artifacts out of EEG before it is analysed."""
