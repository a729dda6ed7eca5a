"""Values on the scalp, through MNE's topographic maps."""

from collections.abc import Sequence
from typing import Any

import mne
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from steadyspec.recordings.channels.scalp import flattened

FEWEST_ELECTRODES = 4
"""With fewer, no map is drawn."""
_FEWEST_TO_INTERPOLATE = 12
"""With fewer, each electrode is a coloured disc, since too little is known between them."""


def placed(channels: pd.DataFrame) -> pd.DataFrame:
    """The positions by channel, without duplicates. It is empty if they cannot make a map."""
    positions = channels.set_index("channel")[["x", "y", "z"]].dropna()
    positions = positions[~positions.round(4).duplicated()]
    if len(positions) < FEWEST_ELECTRODES:
        return positions.iloc[:0]
    # Electrodes along one line, seen from above, span no area.
    length, width = np.linalg.svdvals((positions - positions.mean())[["x", "y"]].to_numpy())
    return positions if width > 0.05 * length else positions.iloc[:0]


def draw_map(ax: Axes, values: pd.Series, positions: pd.DataFrame, **image: Any) -> Any:
    """Draw values that are indexed by channel. Returns the image, or None with too few values.

    A few electrodes are coloured as discs, since nothing is known of the scalp between them.
    """
    values = values.reindex(positions.index)
    values = values[np.isfinite(values)]
    if len(values) < FEWEST_ELECTRODES:
        ax.set_axis_off()
        return None
    points = positions.loc[values.index].to_numpy()
    if len(values) < _FEWEST_TO_INTERPOLATE:
        limits = image.get("vlim", (values.min(), values.max()))
        scale = ScalarMappable(Normalize(*limits), image.get("cmap", "viridis"))
        draw_electrodes(
            ax,
            positions.loc[values.index].reset_index(),
            list(scale.to_rgba(values.to_numpy())),
            False,
            85,
        )
        # The axes stay on, as after MNE's maps, so that they can have a label.
        ax.set(xticks=[], yticks=[], frame_on=False)
        ax.set_axis_on()
        return scale
    # Files differ in their unit of length, and the map needs only directions.
    points = points / np.median(np.linalg.norm(points, axis=1)) * 0.105
    with mne.use_log_level("error"):
        info = mne.create_info(list(values.index), 1.0, "eeg")
        positions = dict(zip(values.index, points, strict=True))
        info.set_montage(mne.channels.make_dig_montage(positions, coord_frame="head"))
        options = {"cmap": "viridis", "contours": 0, "sphere": (0, 0.005, 0.01, 0.1), "res": 48}
        options["extrapolate"] = "head" if len(values) >= 16 else "local"
        picture, _ = mne.viz.plot_topomap(
            values.to_numpy(), info, axes=ax, show=False, **options | image
        )
    return picture


def draw_electrodes(
    ax: Axes, channels: pd.DataFrame, colours: Sequence[Any], named: bool = True, size: float = 40
) -> None:
    """A head from above with a coloured disc for each channel."""
    x, y = flattened(channels[["x", "y", "z"]].to_numpy()).T
    angle = np.linspace(0, 2 * np.pi, 100)
    ax.plot(
        1.15 * np.sin(angle),
        1.15 * np.cos(angle),
        [-0.1, 0, 0.1],
        [1.146, 1.27, 1.146],
        color="k",
        lw=0.8,
    )
    ax.scatter(x, y, 330 if named else size, colours, zorder=3)
    for name, *place in zip(channels["channel"], x, y, strict=True) if named else ():
        ax.annotate(name, tuple(place), ha="center", va="center", fontsize=6.5)
    ax.set(aspect="equal")
    ax.set_axis_off()
