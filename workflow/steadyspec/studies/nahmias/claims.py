"""What Nahmias found in a clinical corpus, beside the same analyses of the example recordings."""

import pandas as pd

from steadyspec.studies.claims import Claim, Measured, judge

_TABLE_2_2 = [
    (
        "stationarity",
        "relative_alpha",
        "Share of recordings with stationary relative alpha",
        "0.9985",
    ),
    (
        "stationarity",
        "summed_alpha",
        "The same for absolute alpha, summed without Δf as published",
        "0",
    ),
    ("stationarity", "absolute_alpha", "The same for absolute alpha as an integral", "0"),
    ("stationarity", "spectral_entropy", "The same for spectral entropy", "0.0008"),
    ("stationarity", "variance", "The same for variance", "0.9955"),
    (
        "intra_subject",
        "absolute_alpha",
        "Share of people whose absolute alpha is consistent between visits",
        "0.58",
    ),
    ("inter_subject", "absolute_alpha", "The same between strangers, at the best channel", "0.34"),
    ("correlation", "absolute_alpha", "Correlation of absolute alpha between visits", "0.67"),
    ("correlation", "skewness", "Correlation of skewness between visits", "0.15"),
]
_DATA = "example recordings; each half of one stands for a visit"


def consistency(
    summary: pd.DataFrame, variation: pd.DataFrame, graphs: pd.DataFrame
) -> pd.DataFrame:
    values = summary.set_index("feature")
    findings = [
        (Claim(f"{text} (Table 2.2)", published), Measured.unsure(values[column][feature]), _DATA)
        for column, feature, text, published in _TABLE_2_2
    ]
    theta = (
        variation[variation["feature"] == "summed_theta"]
        .groupby("epoch_seconds")["variation"]
        .median()
    )
    falls = Claim(
        "Variation of log theta power: longest epochs over shortest (Fig. 2.2)", "under 1"
    )
    density = graphs.groupby(["band", "person"])["density"].mean()
    thins = Claim("Graph density in gamma minus that in alpha (A.3.1)", "under 0")
    findings.append((falls, Measured.unsure(theta.iloc[-1] / theta.iloc[0]), _DATA))
    findings.append(
        (thins, Measured.mean_of(density["gamma"] - density["alpha"]), "example recordings")
    )
    return judge("nahmias", findings)
