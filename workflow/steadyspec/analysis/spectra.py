"""A recording's spectra and band powers, and where the mean and the median part ways."""

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.analysis.inputs import Settings
from steadyspec.arrays import decibels
from steadyspec.spectra.estimators import FEWEST_TO_SCREEN, make_estimator
from steadyspec.spectra.psd import estimate_spectra
from steadyspec.spectra.segment_spectra import SegmentSpectra
from steadyspec.spectra.spectrum import Spectrum, in_microvolts

ALWAYS = ("mean", "median", "screened")
NOTABLE_GAP_DB = 3.0
"""A mean this far above the median has half of its power in a minority of the segments."""


def add_spectra(
    findings: Findings, plan: SegmentSpectra, settings: Settings, workers: int
) -> dict[str, Spectrum]:
    options = settings["spectra"]
    names = [*ALWAYS, *options["estimators"]]
    amplitudes = map(plan.segments.amplitudes, range(len(plan.segments.signals.channels)))
    if not any(np.count_nonzero(channel > 0) >= FEWEST_TO_SCREEN for channel in amplitudes):
        names = [name for name in names if name != "screened"]
    estimators = [
        make_estimator(name, options["quantile"] if name == "quantile" else 0.5, options["trim"])
        for name in dict.fromkeys(names)
    ]
    methods = [
        (estimator, estimator.choose_interval("serial", options["confidence"], settings["seed"]))
        for estimator in estimators
    ]
    spectra = {
        one.estimator: one
        for one in estimate_spectra(plan, methods, workers, options["simultaneous"])
    }
    table = pd.concat([in_microvolts(spectrum.to_frame()) for spectrum in spectra.values()])
    bands = in_microvolts(
        pd.concat([one.band_power(settings["bands"]) for one in spectra.values()])
    )
    findings.tables |= {"spectrum": table.dropna(subset="power"), "band_power": bands}
    findings.views |= {
        "freqs": plan.freqs,
        "parting_db": (decibels(spectra["mean"].power / spectra["median"].power)).astype(
            np.float32
        ),
    }
    findings.sidecar["partings"] = _partings(bands)
    return spectra


def _partings(bands: pd.DataFrame) -> list[dict[str, object]]:
    """For each band in which they part: the channels, the widest gap first."""
    power = bands.set_index(["estimator", "band", "channel"], drop=False)["power"]
    gaps = 10 * np.log10(power["mean"] / power["median"])
    wide = gaps[gaps >= NOTABLE_GAP_DB]
    return [
        {
            "band": band,
            "most_db": part.max(),
            "channels": list(part.nlargest(len(part)).index.get_level_values("channel")),
        }
        for band, part in wide.groupby(level="band", sort=False)
    ]
