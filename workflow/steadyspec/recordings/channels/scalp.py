"""How electrodes relate on the scalp: regions, mirror images, and the area that each stands for.

Positions are (channels, 3), in metres. In MNE's head coordinates x points to the right ear, y to
the nose, and z upwards.
"""

import re
from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from steadyspec.arrays import FloatArray
from steadyspec.recordings.channels.labels import (
    EARS,
    electrodes_in,
    electrodes_of,
    sockets_in,
    standard_position,
)

# In metres, in MNE's head coordinates: the centre of a sphere that fits an adult's head.
CENTRE = (0, 0.015, 0.045)
# In metres: the radius of that sphere.
HEAD_RADIUS = 0.095
# A sphere has four unknowns, and takes twice as many electrodes to fit reliably.
_FEWEST_FOR_SPHERE = 8
_LOBES = {
    "prefrontal": r"Fp|AF|N",
    "temporal": r"F?F?T|T",
    "central": r"FC|C",
    "frontal": r"F",
    "occipital": r"P?PO|O|I",
    "parietal": r"P",
}


def regions_by_label(channels: Sequence[str]) -> dict[str, list[str]]:
    """Group 10-20 labels into regions such as "left frontal". A derivation goes by its first."""
    regions: dict[str, list[str]] = {}
    for channel, electrodes in zip(channels, electrodes_of(channels), strict=True):
        electrode = next(iter(electrodes), None)
        if electrode and electrode not in EARS:
            lobe = next(name for name, start in _LOBES.items() if re.match(start, electrode))
            number = re.search(r"\d+", electrode)
            side = "midline" if not number else "left" if int(number[0]) % 2 else "right"
            regions.setdefault(f"{side} {lobe}", []).append(channel)
    return regions


def lobes_by_label(channels: Sequence[str]) -> dict[str, list[str]]:
    """From front to back, with both sides together."""
    lobes: dict[str, list[str]] = {
        name: [] for name in ("frontal", "central", "temporal", "parietal", "occipital")
    }
    for region, members in regions_by_label(channels).items():
        lobes[region.split()[1].removeprefix("pre")] += members
    return {name: members for name, members in lobes.items() if members}


def is_derivation(name: str) -> bool:
    """Whether it has a reference of its own on the scalp, or lies between the ears."""
    electrodes = electrodes_in(name)
    return len(electrodes) == 2 and (electrodes[1] not in EARS or electrodes[0] in EARS)


def is_between_ears(name: str) -> bool:
    return bool(electrodes := electrodes_in(name)) and set(electrodes) <= set(EARS)


def mirror_pairs(channels: Sequence[str]) -> list[tuple[str, str]]:
    """Each left channel with the matching right one, such as ("Fp1-F7", "Fp2-F8")."""

    sockets = sockets_in(channels)

    def mirrored(name: str) -> str:
        return re.sub(r"\d+", lambda n: str(int(n[0]) + (1 if int(n[0]) % 2 else -1)), name)

    def is_left(name: str) -> bool:
        number = re.search(r"\d+", name)
        return bool(name not in sockets and electrodes_in(name) and number and int(number[0]) % 2)

    return [
        (name, mirrored(name)) for name in channels if is_left(name) and mirrored(name) in channels
    ]


def areas(positions: Sequence[Sequence[float] | None]) -> FloatArray | None:
    """The share of the covered scalp nearest each electrode; None unless all are placed."""
    if len(positions) < 4 or not all(positions):
        return None
    points = np.array(positions, dtype=float)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    # A golden-angle spiral spreads points evenly over a sphere.
    height = np.linspace(points[:, 2].min() - 0.1, 1, 20_000).clip(-1)
    angle = np.arange(len(height)) * np.pi * (3 - np.sqrt(5))
    radius = np.sqrt(1 - height**2)
    _, nearest = KDTree(points).query(np.c_[radius * np.cos(angle), radius * np.sin(angle), height])
    return np.bincount(nearest, minlength=len(points)) / len(height)


def on_standard_head(positions: FloatArray) -> FloatArray:
    """Files differ in their origin and their unit of length, so a fitted sphere sets both."""
    known = np.isfinite(positions).all(axis=1) & positions.any(axis=1)
    moved = np.full_like(positions, np.nan)
    if known.sum() >= _FEWEST_FOR_SPHERE:
        points = positions[known]
        centre = np.linalg.lstsq(
            np.c_[2 * points, np.ones(len(points))], np.sum(points**2, axis=1)
        )[0][:3]
        lengths = np.linalg.norm(points - centre, axis=1, keepdims=True)
        if lengths.all():
            moved[known] = CENTRE + HEAD_RADIUS * (points - centre) / lengths
    return moved


def on_the_head(names: Sequence[str], measured: FloatArray, sockets: bool = False) -> FloatArray:
    """From 10-20 names where most channels have one, and else from the measured positions."""
    if sockets or 2 * sum(map(bool, electrodes_of(names))) < len(names):
        return on_standard_head(measured)
    return np.array([standard_position(name) or (np.nan,) * 3 for name in names])


def flattened(positions: FloatArray) -> FloatArray:
    """The azimuthal equidistant projection about the vertex, with the ears near radius 1.1."""
    x, y, z = (positions - [0, 0.015, 0.04]).T
    radius = np.arctan2(np.hypot(x, y), z) / (0.6 * np.pi)
    return np.c_[x, y] * (radius / np.maximum(np.hypot(x, y), 1e-9))[:, np.newaxis]
