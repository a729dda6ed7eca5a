"""The figures in one recording's report."""
