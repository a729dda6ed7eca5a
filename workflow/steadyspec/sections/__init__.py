"""The sections of the results: each paper and each analysis of a cohort, with its figures."""
