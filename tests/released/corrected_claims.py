"""The claims whose verdict or wording differs from a release on purpose, by how each began then."""

CORRECTED_CLAIMS = {
    "Their intervals straddle the criterion, so they are inconclusive.": (
        "Unequal bursts: AUC of t ",
        "Unequal bursts: AUC of two_group ",
        "Rejections with identical means (Table 1)",
    ),
    "The limit of 7% gave way to an interval that allows for taking the largest of many.": (
        "Largest rejection rate of ",
    ),
    "One draw gave way to a rate over many.": ("The functional boxplot flags the planted curve",),
    "Quartiles are no interval, so it is now a mean.": ("The chosen half-width in bins",),
    "A planted effect is known, so these checks can agree or differ.": (
        "Accuracy of the SVM on a known difference",
        "Accuracy that the SVM loses without the band that differs",
        "The most that it loses without another",
    ),
}


def is_corrected(claim):
    return any(claim.startswith(starts) for starts in CORRECTED_CLAIMS.values())
