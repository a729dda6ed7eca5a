"""Whether a line's field, its complex amplitude at each electrode, could be the brain's.

The skull blurs whatever the brain produces, so neighbouring electrodes see nearly the same. A
device reaches each electrode through its own lead and amplifier, so its field is patchy. Or it
enters through the reference, and is then the same everywhere.
"""

from dataclasses import dataclass

import numpy as np

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.steady.block import Block
from steadyspec.artifacts.steady.windows import Windows, differences, squared


@dataclass(frozen=True)
class FieldThresholds:
    fewest_channels: int = 8
    """With fewer, a brain's field looks patchy too."""
    blur_metres: float = 0.055
    """The width of the Gaussian by which electrodes predict each other: one 10-20 step."""
    unshared_variance: float = 0.05
    """The share of an electrode's variance that no other electrode is expected to see."""
    least_roughness: float = 0.6
    """The share of a patchy field's variance that its other electrodes cannot predict. Alpha
    gives about 0.1, and random gains 1.7."""
    most_dipolar: float = 0.8
    """A field is the brain's if one dipole explains this share of it, however sharp it is."""
    dipole_depths: tuple[float, ...] = (0.015, 0.025, 0.04)
    """In metres under the scalp."""
    fewest_electrodes: float = 2.5
    """A field at one or two electrodes may come from one or two small patches of cortex."""
    least_contrast: float = 5.0
    """A field's variance over that of its estimate. Under this, noise could make it patchy."""
    most_eeg_roughness: float = 0.3
    """Without positions, the EEG's correlations tell which channels are neighbours, but only if
    the channels predict each other this well."""
    least_unplaced_roughness: float = 0.75
    """Without positions no dipole can be fitted, so a patchy field must be rougher."""
    fewest_unplaced_electrodes: float = 4.0
    """And it must reach more electrodes."""
    whole_head_metres: float = 0.15
    """A cap covers the head if its electrodes are this far apart from front to back."""
    most_spread: float = 0.05
    """Of the strongest electrode's amplitude. Even a small source gives its neighbours more."""


THRESHOLDS = FieldThresholds()
_EEG_WINDOW_SECONDS = 8.0
"""Long enough that the EEG shows between the teeth of a comb."""


def is_patchy(gains: ComplexArray, variances: FloatArray, block: Block) -> bool:
    """``variances`` are those of the gains' estimates."""
    head = block.head
    has_positions = head.referential.sum() >= THRESHOLDS.fewest_channels
    rows = np.isfinite(variances) & (head.referential if has_positions else ~head.faulty)
    if rows.sum() < THRESHOLDS.fewest_channels:
        return False
    field = gains[rows] - gains[rows].mean()
    if squared(field).sum() < THRESHOLDS.least_contrast * variances[rows].sum():
        return False
    if _electrodes_involved(gains[rows]) < THRESHOLDS.fewest_electrodes:
        return False
    if not has_positions:
        return _is_rougher_than_eeg(field, _eeg_fields(block, rows))
    positions = head.positive[rows]
    distances = np.linalg.norm(positions[:, np.newaxis] - positions, axis=-1)
    blur = np.exp(-0.5 * (distances / THRESHOLDS.blur_metres) ** 2)
    return (
        _roughness(field[:, np.newaxis], blur) > THRESHOLDS.least_roughness
        and _dipolar_share(field, positions) < THRESHOLDS.most_dipolar
    )


def evenness(gains: ComplexArray, variances: FloatArray, head: Head) -> float:
    """The weak electrodes' amplitude over the strong ones'. It is 1 for a uniform field.

    It is 0 where it says nothing: with few channels, or with all of them in one region.
    """
    rows = np.isfinite(variances) & (head.referential if head.placed.any() else ~head.faulty)
    if rows.sum() < THRESHOLDS.fewest_channels:
        return 0.0
    if head.placed.any() and np.ptp(head.positive[rows, 1]) < THRESHOLDS.whole_head_metres:
        return 0.0
    # The part in phase with the mean, so that a dipole's two poles do not count as even.
    in_phase = (gains[rows] * gains[rows].mean().conj()).real
    weak, strong = np.quantile(in_phase, [0.1, 0.9])
    return float(max(weak, 0) / strong) if strong > 0 else 0.0


def is_at_one_electrode(gains: ComplexArray, head: Head) -> bool:
    """Whether the neighbours of its strongest electrode all get the same as the rest of the cap."""
    if not head.referential.any():
        return False
    common = gains[head.referential]
    sizes = np.abs(gains - np.median(common.real) - 1j * np.median(common.imag))
    strongest = int(np.argmax(sizes))
    neighbours = head.neighbours[strongest]
    return bool(
        neighbours.any() and sizes[neighbours].max() < THRESHOLDS.most_spread * sizes[strongest]
    )


def _electrodes_involved(gains: ComplexArray) -> float:
    """1 for a field at one electrode, and their number for one that is as strong at all."""
    power = squared(gains - np.median(gains.real) - 1j * np.median(gains.imag))
    return float(power.sum() ** 2 / np.sum(power**2))


def _roughness(fields: ComplexArray | FloatArray, covariance: FloatArray) -> float:
    """The error in predicting each electrode from all others, over the fields' variance."""
    # The large constant lets any reference add the same to all electrodes.
    covariance = covariance + 10 + THRESHOLDS.unshared_variance * np.eye(len(covariance))
    precision = np.linalg.inv(covariance)
    errors = precision @ fields / np.diag(precision)[:, np.newaxis]
    return float(np.sum(np.abs(errors) ** 2) / np.sum(np.abs(fields) ** 2))


def _eeg_fields(block: Block, rows: BoolArray) -> FloatArray:
    """Samples of the EEG's own field, each of unit length, as (channels, samples)."""
    windows = Windows.covering(block.stretches, block.sfreq, _EEG_WINDOW_SECONDS, overlap=0.0)
    coefficients = windows.transform(differences(block.samples[rows], block.stretches))
    coefficients = coefficients[..., (windows.freqs >= 2) & (windows.freqs <= 20)]
    coefficients -= coefficients.mean(axis=0)
    # The stronger half of the frequencies holds the lines themselves.
    power = squared(coefficients).mean(axis=(0, 1))
    fields = coefficients[..., power <= np.median(power)].real.reshape(len(coefficients), -1)
    return fields / np.maximum(np.linalg.norm(fields.astype(float), axis=0), np.finfo(float).tiny)


def _is_rougher_than_eeg(field: ComplexArray, eeg: FloatArray) -> bool:
    covariance = eeg @ eeg.T
    if not covariance.any():
        return False
    covariance /= np.diag(covariance).mean()
    return (
        _roughness(eeg, covariance) < THRESHOLDS.most_eeg_roughness
        and _roughness(field[:, np.newaxis], covariance) > THRESHOLDS.least_unplaced_roughness
        and _electrodes_involved(field) > THRESHOLDS.fewest_unplaced_electrodes
    )


def _dipolar_share(field: ComplexArray, positions: FloatArray) -> float:
    """Of the field's variance, what the best dipole in a uniform conductor explains."""
    from steadyspec.recordings.channels.labels import standard_positions

    scalp = np.array(list(standard_positions().values()))
    inward = scalp.mean(axis=0) - scalp
    inward /= np.linalg.norm(inward, axis=1, keepdims=True)
    sources = np.vstack([scalp + depth * inward for depth in THRESHOLDS.dipole_depths])
    apart = positions - sources[:, np.newaxis]
    potentials = apart / np.linalg.norm(apart, axis=-1, keepdims=True) ** 3
    bases, _ = np.linalg.qr(potentials - potentials.mean(axis=1, keepdims=True))
    return float(squared(field @ bases).sum(axis=1).max() / squared(field).sum())
