"""Coherence, phase and the weighted phase-lag index between channels."""
