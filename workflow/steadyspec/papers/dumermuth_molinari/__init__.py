"""Dumermuth and Molinari's tutorial."""
