"""Artifacts that come and go: blinks, eye movements, muscle bursts, movement and pops."""
