"""The figures of a recording's report."""
