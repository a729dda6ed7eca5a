"""What Nahmias found in a clinical corpus, beside the same analyses of the example recordings."""

import pandas as pd

from steadyspec.measured import Measured
from steadyspec.papers.claims import Claim, judge, row_where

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


def learning(halves: pd.DataFrame, planted: pd.DataFrame, bands: pd.DataFrame) -> pd.DataFrame:
    model = {"svm": "SVM", "network": "network"}[halves["model"].item()]
    drops = bands[bands["epochs"] == "held out"].set_index("band")
    others = drops.drop("theta").sort_values("accuracy_drop").iloc[-1]
    columns, made_up = ["accuracy_drop", "low", "high"], "theta planted in the example recordings"
    findings = [
        (
            Claim(f"Held-out accuracy of the {model} (Table 3.2)", "0.51 to 0.70, on medication"),
            Measured.from_row(halves.iloc[0], "accuracy"),
            "example recordings; first halves against second",
        ),
        (
            Claim(f"Accuracy of the {model} on a known difference", "not tried"),
            Measured.from_row(planted.iloc[0], "accuracy"),
            made_up,
        ),
        (
            Claim(f"Accuracy that the {model} loses without the band that differs", "above 0"),
            Measured(*drops.loc["theta", columns]),
            made_up,
        ),
        (Claim("The most that it loses without another", "0"), Measured(*others[columns]), made_up),
    ]
    return judge("nahmias", findings)


def quality(ranking: pd.DataFrame) -> pd.DataFrame:
    published = {
        "h_infinity": ("cleaned EEG", "0.73"),
        "recorded": ("recorded EEG", "0.50"),
        "noise": ("the EOG", "0.23"),
    }
    findings = [
        (
            Claim(f"Held-out unimodal score of {words} (Table 5.4)", value),
            Measured.from_row(row_where(ranking, signal=signal), "score"),
            "simulated EOG on the example recordings",
        )
        for signal, (words, value) in published.items()
    ]
    return judge("nahmias", findings)


def motion(means: pd.DataFrame) -> pd.DataFrame:
    findings = [
        (
            Claim(f"Held-out multimodal score of {signal} epochs (Table 5.5)", value),
            Measured.from_row(row_where(means, epochs="held out", signal=signal), "score"),
            "simulated walking on the example recordings",
        )
        for signal, value in {"still": "0.79", "cleaned": "0.79", "walking": "0.31"}.items()
    ]
    return judge("nahmias", findings)
