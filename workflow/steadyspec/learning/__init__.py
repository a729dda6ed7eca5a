"""Classifiers of epochs, their validation, and what they rely on (Nahmias, chapters 3 and 4)."""
