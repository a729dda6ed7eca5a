"""What a recording saves so that its aperiodic fit can be repeated on another range.

A cohort and a contrast fit all their recordings on one range, which is known only once all have
been analysed. So views.npz keeps the spectrum within the configured range, with its draws of error.
"""

import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from steadyspec.measures.common_range import RangeEvidence, bare_spectrum
from steadyspec.measures.fit_range import UsableRange
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.notes import Note
from steadyspec.spectra.inference.serial import SamplingError

Views = Mapping[str, NDArray[Any]]
# A channel has a filter of its own if its limit is under this share of the typical channel's.
_OWN_FILTER_SHARE = 0.9


def saved_for_refitting(inputs: SpectrumInputs, state_number: int) -> dict[str, NDArray[Any]]:
    spectrum = inputs.spectrum
    channels = inputs.channels.values()
    inside = spectrum.freqs <= inputs.fit_hz[1] * (1 + 1e-9)
    errors = [channel.error for channel in channels]
    n_draws = max((len(error.draws) for error in errors if error), default=0)
    draws = np.full((len(errors), n_draws, inside.sum()), np.nan, np.float16)
    for row, error in enumerate(errors):
        if error:
            draws[row, : len(error.draws)] = np.nan_to_num(error.draws[:, inside]).clip(-99, 99)
    facts = {
        "channels": spectrum.channels,
        "estimator": spectrum.estimator,
        "confidence": spectrum.confidence,
        "resolution_hz": spectrum.resolution_hz,
        "n_values": (spectrum.n_segments * (spectrum.n_tapers or 1)).tolist(),
        "clean_seconds": list(inputs.clean_seconds.values()),
        "dof": [channel.dof for channel in channels],
        "bands": list(inputs.bands.items()),
        "fit_hz": inputs.fit_hz,
        "notes": [asdict(note) for note in spectrum.notes],
    }
    views = {
        f"fit_{state_number}_facts": np.array(json.dumps(facts, default=float)),
        f"fit_{state_number}_power": spectrum.power[:, inside].astype(np.float32),
        f"fit_{state_number}_draws": draws,
    }
    if state_number:
        return views
    evidence = RangeEvidence.of(inputs)._asdict()
    return views | {
        **{f"range_{name}": np.asarray(value) for name, value in evidence.items()},
        "range_by_channel": inputs.usable.limits,
        "range_clear": inputs.usable.clear[:, inside],
    }


class SavedRange(NamedTuple):
    evidence: RangeEvidence
    wanted_hz: tuple[float, float]
    estimator: str


def saved_range(folder: Path) -> SavedRange | None:
    """None for the results of earlier releases."""
    if not (folder / "views.npz").exists():
        return None
    with np.load(folder / "views.npz") as views:
        if "range_limits" not in views:
            return None
        sfreq, *arrays = (views[f"range_{name}"] for name in RangeEvidence._fields)
        facts = json.loads(str(views["fit_0_facts"]))
    low, high = facts["fit_hz"]
    return SavedRange(RangeEvidence(float(sfreq), *arrays), (low, high), facts["estimator"])


def saved_inputs(
    views: Views, state_number: int, fit_hz: tuple[float, float], can_reach: bool
) -> SpectrumInputs:
    """The inputs of the recording's own fit, with a common range in place of its own."""
    facts = json.loads(str(views[f"fit_{state_number}_facts"]))
    power = views[f"fit_{state_number}_power"].astype(float)
    freqs = views["range_freqs"][: power.shape[1]]
    errors = tuple(
        SamplingError(draws[np.isfinite(draws).all(axis=1)], np.full(len(freqs), dof))
        for draws, dof in zip(
            views[f"fit_{state_number}_draws"].astype(float), facts["dof"], strict=True
        )
    )
    bare = bare_spectrum(
        freqs,
        power,
        facts["channels"],
        float(views["range_sfreq"]),
        np.array(facts["n_values"]),
        facts["estimator"],
    )
    spectrum = replace(
        bare,
        interval="serial",
        confidence=facts["confidence"],
        resolution_hz=facts["resolution_hz"],
        notes=tuple(map(Note.from_json, facts["notes"])),
        _errors=errors,
        _has_known_passbands=True,
    )
    usable = UsableRange(views["range_by_channel"], views["range_clear"])
    inputs = SpectrumInputs(
        spectrum,
        dict(facts["bands"]),
        known_range=usable,
        known_clean_seconds=facts["clean_seconds"],
    )
    return on_common_range(inputs, fit_hz, can_reach)


def on_common_range(
    inputs: SpectrumInputs, fit_hz: tuple[float, float], can_reach: bool
) -> SpectrumInputs:
    """With ``can_reach``, the study's evidence of a filter overrules the recording's own."""
    limits = inputs.usable.limits.copy()
    if can_reach:
        is_typical = limits[:, 1] >= _OWN_FILTER_SHARE * np.median(limits[:, 1])
        limits[is_typical, 1] = np.maximum(limits[is_typical, 1], fit_hz[1])
    usable = UsableRange(limits, inputs.usable.clear)
    return replace(inputs, fit_hz=fit_hz, known_range=usable, requires_whole_range=True)
