"""Melman and Victor (2016), which is also chapter 2 of Melman's thesis."""
