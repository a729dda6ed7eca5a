"""Signals and artifacts whose truth is known."""
