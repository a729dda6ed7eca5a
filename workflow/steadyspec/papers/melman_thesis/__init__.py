"""Chapters 3 and 4 of Melman's thesis."""
