"""The whole analysis of one recording as a Python call, for scripts and notebooks."""
