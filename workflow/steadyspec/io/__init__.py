"""Atomic files, tidy tables, and text as people save it."""
