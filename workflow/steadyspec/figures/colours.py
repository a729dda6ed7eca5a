"""The colours of figures and pages alike."""

# Okabe and Ito's palette, which readers with a colour-vision deficiency can tell apart.
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
BLACK = "#1A1A1A"
GREY = "#808080"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK, GREY)
GROUP_COLOURS = (VERMILION, BLUE, *PALETTE[2:])
"""For the sides a and b of a contrast, and any further groups."""

ESTIMATOR_COLOURS = {
    "mean": BLUE,
    "median": VERMILION,
    "screened": GREEN,
    "quantile": ORANGE,
    "pooled_median": PURPLE,
    "two_tier_median": SKY,
    "trimmed_mean": "#661100",
    "winsorized_mean": "#999933",
    "periodogram": "#6B5B95",
    "robust_periodogram": "#882255",
    "oracle": BLACK,
    "amplitude_rejection": "#AA4499",
    "mne_median_welch": "#B8A000",
    "mcd": "#332288",
}
