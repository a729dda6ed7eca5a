"""The colours of figures and pages alike."""

# Okabe and Ito's palette, which readers with a colour-vision deficiency can tell apart.
BLUE, VERMILION, GREEN, PURPLE = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, BLACK, GREY = "#E69F00", "#56B4E9", "#1A1A1A", "#808080"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK, GREY)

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
