"""What Nahmias found in a clinical corpus, beside the same analyses of other recordings.

Each prediction is the side on which the published value lies.
"""

from typing import Any

import pandas as pd

from steadyspec.cohort.estimates import Measured
from steadyspec.errors import InputError
from steadyspec.papers.claims import Analogue, Claim, Finding, judge, people, row_where

_MOST: dict[str, Any] = {"figure": "table_2.2", "least": 0.5}
_FEW: dict[str, Any] = {"figure": "table_2.2", "most": 0.5}
_STATIONARY = {
    "relative_alpha": Analogue(
        "Share of recordings with stationary relative alpha (Table 2.2)", "0.9985", **_MOST
    ),
    "summed_alpha": Analogue(
        "The same for absolute alpha, summed without Δf as published (Table 2.2)", "0", **_FEW
    ),
    "absolute_alpha": Analogue(
        "The same for absolute alpha as an integral (Table 2.2)", "0", **_FEW
    ),
    "spectral_entropy": Analogue("The same for spectral entropy (Table 2.2)", "0.0008", **_FEW),
    "variance": Analogue("The same for variance (Table 2.2)", "0.9955", **_MOST),
}
_CONSISTENT = {
    "intra_subject": Analogue(
        "Share of people whose absolute alpha is consistent between visits (Table 2.2)",
        "0.58",
        **_MOST,
    ),
    "inter_subject": Analogue(
        "The same between strangers, at the best channel (Table 2.2)", "0.34", **_FEW
    ),
}
# The limit between strong and weak lies halfway between the two published values.
_CORRELATED = {
    "absolute_alpha": Analogue(
        "Correlation of absolute alpha between visits (Table 2.2)", "0.67", "figure_2.6", least=0.41
    ),
    "skewness": Analogue(
        "Correlation of skewness between visits (Table 2.2)", "0.15", "figure_2.6", most=0.41
    ),
}
_FALLS = Analogue(
    "Variation of log theta power: longest epochs over shortest (Fig. 2.2)",
    "under 1",
    "figure_2.2",
    most=1,
)
_THINS = Analogue(
    "Graph density in gamma minus that in alpha (A.3.1)", "under 0", "table_A.2", most=0
)
# Each score should lie nearer to its own ideal, of 0.75, 0.5 and 0.25, than to another's.
_SCORES = {
    "clean": Analogue(
        "Held-out unimodal score of cleaned EEG (Table 5.4)", "0.73", "table_5.4", least=0.625
    ),
    "recorded": Analogue(
        "Held-out unimodal score of recorded EEG (Table 5.4)", "0.50", "table_5.4", 0.375, 0.625
    ),
    "noise": Analogue(
        "Held-out unimodal score of the EOG (Table 5.4)", "0.23", "table_5.4", most=0.375
    ),
}


def consistency(
    summary: pd.DataFrame, stationarity: pd.DataFrame, variation: pd.DataFrame, visits: str
) -> pd.DataFrame:
    values = summary.set_index("feature")["stationarity"]
    count = stationarity["recordings"].min()
    findings: list[Finding] = [
        (claim, Measured.share(values[feature], count), visits)
        for feature, claim in _STATIONARY.items()
        if feature in values
    ]
    theta = variation[variation["feature"] == "summed_theta"].dropna()
    if len(theta):
        lengths = theta.pivot(index="channel", columns="epoch_seconds", values="variation")
        ratio = Measured.mean_of((lengths.iloc[:, -1] / lengths.iloc[:, 0]).dropna())
        findings.append((_FALLS, ratio, f"{visits}; mean over channels"))
    return judge("nahmias", findings)


def between_visits(summary: pd.DataFrame, within: pd.DataFrame, visits: str) -> pd.DataFrame:
    values = summary.set_index("feature")
    count = within["people"].min()
    _check_bands(values.index, "absolute_alpha")
    alpha = values.loc["absolute_alpha"]
    shares = [
        (claim, Measured.share(alpha[name], count), visits) for name, claim in _CONSISTENT.items()
    ]
    correlations = [
        (claim, Measured.correlation(values["correlation"][feature], count), visits)
        for feature, claim in _CORRELATED.items()
    ]
    return judge("nahmias", [*shares, *correlations])


def networks(graphs: pd.DataFrame, data: str) -> pd.DataFrame:
    _check_bands(graphs["band"], "alpha", "gamma")
    density = graphs.groupby(["band", "person"])["density"].mean()
    change = (density["gamma"] - density["alpha"]).dropna()
    return judge("nahmias", [(_THINS, Measured.mean_of(change), data)])


def _check_bands(present: Any, *wanted: str) -> None:
    if missing := set(wanted) - set(present):
        raise InputError(f"It needs {' and '.join(sorted(missing))}, which the bands do not give.")


def learning(summary: pd.DataFrame, data: str) -> pd.DataFrame:
    row = summary.iloc[0]
    text = f"Held-out accuracy of the {_model(row)} (Table 3.2)"
    published = "0.51 to 0.70, on medication"
    claim = Analogue(text, published, "table_3.2", least=0.5)
    data = f"{data}; {row['name']}, {people(row['people'])}"
    return judge("nahmias", [(claim, Measured.from_row(row, "accuracy"), data)])


def control(summary: pd.DataFrame, bands: pd.DataFrame, data: str) -> pd.DataFrame:
    """The planted difference is known, so these are checks of the method."""
    row = summary.iloc[0]
    drops = bands[bands["epochs"] == "held out"].set_index("band")
    _check_bands(drops.index, "theta")
    model = _model(row)
    columns = ["accuracy_drop", "low", "high"]
    measures = {
        Claim(
            f"Accuracy of the {model} on a known difference", "not tried", "table_3.2", 0.5
        ): Measured.from_row(row, "accuracy"),
        Claim(
            f"Accuracy that the {model} loses without the band that differs",
            "above 0",
            "figure_4.2",
            0,
        ): Measured(*drops.loc["theta", columns]),
        Claim("The most that it loses without another", "0", "figure_4.2", most=0.1): Measured(
            *drops.drop("theta")[columns].max()
        ),
    }
    if row["least_p"] <= 0.05:
        claim = Claim(f"Permutation p of the {model} on it", "not tried", "table_3.2", most=0.05)
        measures[claim] = Measured.exactly(row["permutation_p"])
    return judge(
        "nahmias", [(*finding, f"theta planted in the {data}") for finding in measures.items()]
    )


def _model(row: pd.Series) -> str:
    return {"svm": "SVM", "network": "network"}[row["model"]]


def quality(ranking: pd.DataFrame, noise: str) -> pd.DataFrame:
    named = ranking.assign(signal=ranking["signal"].mask(ranking["defines_clean"], "clean"))
    return judge(
        "nahmias",
        [
            (claim, Measured.from_row(row_where(named, signal=signal), "score"), noise)
            for signal, claim in _SCORES.items()
        ],
    )


def motion(means: pd.DataFrame, data: str) -> pd.DataFrame:
    published = {
        "still": ("0.79", 0.5, 1),
        "cleaned": ("0.79", 0.5, 1),
        "walking": ("0.31", 0, 0.5),
    }
    findings = [
        (
            Analogue(
                f"Held-out multimodal score of {signal} epochs (Table 5.5)",
                value,
                "table_5.5",
                least,
                most,
            ),
            Measured.from_row(row_where(means, epochs="held out", signal=signal), "score"),
            f"simulated walking on the {data}",
        )
        for signal, (value, least, most) in published.items()
    ]
    return judge("nahmias", findings)
