"""The result of `event_power`."""

from dataclasses import dataclass
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.errors import InputError, check_choice, counted
from steadyspec.notes import Note
from steadyspec.spectra.estimation.spectrum import pick_names
from steadyspec.spectra.inference import serial
from steadyspec.spectra.inference.significance import from_t, q_values
from steadyspec.spectra.time_frequency import event_change
from steadyspec.spectra.time_frequency.event_change import DB_PER_LOG, Change

if TYPE_CHECKING:
    import mne
    from matplotlib.figure import Figure

QUANTITIES = ("change_db", "power", "itc")
LONGEST_OVERHANG_SECONDS = 0.55
"""A window of time may reach to the trial's edge, which lies half a taper beyond the last time."""
Window = tuple[float, float]


class BandTrials(NamedTuple):
    """Each trial's band power, from which any window of time can be summed up later."""

    names: tuple[str, ...]
    power: FloatArray
    """As (channels, bands, times, trials), with NaN for a window that is left out."""
    in_baseline: BoolArray
    """As (bands, times)."""
    onsets: FloatArray
    """Of the trials, in seconds."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EventPower:
    """The change of power around an event, from `event_power`.

    Attributes
    ----------
    event
        The event's name.
    channels, freqs, times
        The axes of the arrays. Times are the windows' middles, in seconds from the event.
    change_db, lower_db, upper_db
        The change from the baseline and its interval, as (channels, freqs, times). They are NaN
        where fewer than three trials are usable, or where the window does not fit in the trial.
    n_trials
        How many trials each point rests on.
    power
        The power itself, in the input's unit squared per hertz. The median's is not rescaled.
    itc
        Inter-trial coherence, from 0 to 1. Random phases give about 0.9 / √n_trials, so compare it
        only between equal numbers of trials.
    baseline
        Its start and end in seconds.
    estimator, induced, confidence
        As they were asked for.
    notes
        What was removed, and what is in doubt.
    info
        MNE's description of the channels.

    Examples
    --------
    >>> import mne
    >>> import numpy as np
    >>> import steadyspec as ss
    >>> samples = np.random.default_rng(1).normal(scale=1e-5, size=(30, 1, 301))
    >>> info = mne.create_info(["C3"], 100, "eeg")
    >>> ss.event_power(mne.EpochsArray(samples, info, tmin=-1, verbose="error"))
    <EventPower: '1', screened, 30 trials, 1 channel, 4 to 40 Hz, -0.75 to 1.75 s>

    References
    ----------
    Tallon-Baudry, Bertrand, Delpuech and Pernier (1996). Stimulus specificity of phase-locked and
    non-phase-locked 40 Hz visual responses in human. Journal of Neuroscience 16:4240.
    """

    event: str
    channels: tuple[str, ...]
    freqs: FloatArray
    times: FloatArray
    change_db: FloatArray
    lower_db: FloatArray
    upper_db: FloatArray
    n_trials: IntArray
    power: FloatArray
    itc: FloatArray
    baseline: Window
    estimator: str
    induced: bool
    confidence: float
    notes: tuple[Note, ...]
    info: "mne.Info"
    _bands: BandTrials

    def __repr__(self) -> str:
        return (
            f"<EventPower: {self.event!r}, {self.estimator}{', induced' * self.induced}, "
            f"{counted(len(self._bands.onsets), 'trial')}, "
            f"{counted(len(self.channels), 'channel')}, "
            f"{self.freqs[0]:.4g} to {self.freqs[-1]:.4g} Hz, "
            f"{self.times[0]:.3g} to {self.times[-1]:.3g} s>"
        )

    def to_frame(self) -> pd.DataFrame:
        """A row per channel, frequency and time.

        Returns
        -------
        DataFrame
            With ``channel``, ``frequency_hz``, ``time_s``, ``change_db``, ``lower_db``,
            ``upper_db`` and ``n_trials``.
        """
        axes = {"channel": self.channels, "frequency_hz": self.freqs, "time_s": self.times}
        names = ("change_db", "lower_db", "upper_db", "n_trials")
        return _table(axes, {name: getattr(self, name) for name in names})

    def band_change(self, window: Window | None = None) -> pd.DataFrame:
        """The change of each band's power, at each time or over a window of time.

        Parameters
        ----------
        window
            A start and an end in seconds. The power is averaged over the times between them.

        Returns
        -------
        DataFrame
            With ``channel``, ``band``, ``change_db``, ``lower_db``, ``upper_db`` and ``n_trials``.
            Without a window it also has ``time_s``. With one it has ``p``, for no change, and
            ``q``, which is corrected for the false discovery rate over all rows.
        """
        changes = self._changes(window)
        limits = np.stack(
            [event_change.in_decibels(change, self.confidence) for change in changes], 1
        )
        counts = np.array([change.used.sum(axis=-1) for change in changes])
        axes: dict[str, Any] = {"channel": self.channels, "band": self._bands.names}
        columns = dict(zip(("change_db", "lower_db", "upper_db"), limits, strict=True))
        if window is None:
            return _table(axes | {"time_s": self.times}, columns | {"n_trials": counts})
        values, influence = _stacked(changes)
        tests = _tests(values, *event_change.standard_error(influence, counts))
        return _table(axes, columns | {"n_trials": counts} | tests)

    def compare(self, other: "EventPower", window: Window) -> pd.DataFrame:
        """Compare two events of one recording by their trials: this change minus the other.

        Parameters
        ----------
        other
            The result for another event, with the same settings.
        window
            A start and an end in seconds, as for `band_change`.

        Returns
        -------
        DataFrame
            With ``channel``, ``band``, ``difference_db``, ``lower_db``, ``upper_db``, ``n_trials``,
            ``other_n_trials``, ``p``, and ``q``, which is corrected over all rows.
        """
        self._check_comparable(other)
        first = self._changes(window)
        second = other._changes(window)
        (value, influence) = _stacked(first)
        (other_value, other_influence) = _stacked(second)
        counts = np.array(
            [[change.used.sum(axis=-1) for change in side] for side in (first, second)]
        )
        # Welch's test. A drift that both events share cancels, so the interval is on the safe side.
        errors, dofs = np.stack(
            [
                event_change.standard_error(*side)
                for side in zip((influence, other_influence), counts, strict=True)
            ],
            axis=1,
        )
        error = np.hypot(*errors)
        with np.errstate(divide="ignore", invalid="ignore"):
            dof = np.nan_to_num(error**4 / np.sum(errors**4 / dofs, axis=0))
        difference = value - other_value
        margin = serial.margin(error, dof, self.confidence)
        columns = {
            "difference_db": DB_PER_LOG * difference,
            "lower_db": DB_PER_LOG * (difference - margin),
            "upper_db": DB_PER_LOG * (difference + margin),
            "n_trials": counts[0],
            "other_n_trials": counts[1],
        }
        axes = {"channel": self.channels, "band": self._bands.names}
        return _table(axes, columns | _tests(difference, error, dof))

    def to_mne(self, quantity: str = "change_db") -> "mne.time_frequency.AverageTFRArray":
        """As MNE's class for time-frequency results, without the limits.

        Parameters
        ----------
        quantity
            "change_db", "power" or "itc". The change has had its baseline already.

        Returns
        -------
        mne.time_frequency.AverageTFRArray
            Its ``nave`` is the number of trials before screening.
        """
        import mne

        check_choice("quantity", quantity, QUANTITIES)
        # MNE finds a time's index by the sampling rate, so that must be the rate of the windows.
        rate = (len(self.times) - 1) / np.ptp(self.times) if len(self.times) > 1 else 1.0
        info = mne.create_info(list(self.channels), rate, self.info.get_channel_types())
        for channel, original in zip(info["chs"], self.info["chs"], strict=True):
            channel["loc"][:] = original["loc"]
        return mne.time_frequency.AverageTFRArray(
            info,
            getattr(self, quantity).copy(),
            self.times.copy(),
            self.freqs.copy(),
            nave=len(self._bands.onsets),
            comment=f"{self.event}, {self.estimator}, {quantity}",
            method="multitaper-itc" if quantity == "itc" else "multitaper-power",
        )

    def plot(self, channel: str | None = None, window: Window | None = None) -> "Figure":
        """Draw one channel's time-frequency map, and each band's time course with its interval.

        Parameters
        ----------
        channel
            Its name. By default, the first.
        window
            A start and an end in seconds. It adds a scalp map of each band's change in that time.

        Returns
        -------
        Figure
            A new Matplotlib figure. Nothing is shown or saved.
        """
        from steadyspec.figures.results import plot_event

        (name,) = pick_names(channel or self.channels[0], self.channels)
        row = self.channels.index(name)
        courses = self.band_change().query("channel == @name") if self._bands.names else None
        places = {entry["ch_name"]: entry["loc"][:3] for entry in self.info["chs"]}
        return plot_event(
            (self.times, self.freqs, self.change_db[row], self.n_trials[row].max(axis=0)),
            f"{name}, event {self.event}, {self.estimator}{', induced' * self.induced}",
            self.baseline,
            courses,
            (window, self.band_change(window), places) if window else None,
        )

    def _changes(self, window: Any) -> list[Change]:
        """For each channel."""
        if not self._bands.names:
            raise InputError(
                f"The frequencies, {self.freqs[0]:g} to {self.freqs[-1]:g} Hz, cover no whole "
                "band. Give event_power other freqs, or bands of your own."
            )
        changes = [
            event_change.change_of(power, self._bands.in_baseline, self.estimator == "median")
            for power in self._bands.power
        ]
        if window is None:
            return changes
        times = times_within(self.times, window)
        return [change.over(times) for change in changes]

    def _check_comparable(self, other: "EventPower") -> None:
        if not isinstance(other, EventPower):
            raise InputError("other must be a result of event_power, for another event.")
        for name in ("channels", "freqs", "times", "baseline", "estimator", "induced"):
            if not np.array_equal(getattr(self, name), getattr(other, name)):
                raise InputError(f"The two results differ in {name}. Make both with one setting.")
        if self._bands.names != other._bands.names:
            raise InputError("The two results differ in bands. Make both with one setting.")
        shared = np.intersect1d(self._bands.onsets, other._bands.onsets)
        if len(shared):
            raise InputError(
                f"The events {self.event!r} and {other.event!r} share "
                f"{counted(len(shared), 'trial')}. Compare two events of one recording that have "
                "no trial in common."
            )


def times_within(times: FloatArray, window: Any) -> BoolArray:
    if np.shape(window) != (2,) or not all(isinstance(edge, Real) for edge in window):
        raise InputError(
            f"window={window!r} must be a start and an end in seconds, such as (0.5, 1.5)."
        )
    # Times are rounded to whole samples.
    slack = np.diff(times).min() / 4 if len(times) > 1 else 1e-9
    inside = (times >= window[0] - slack) & (times <= window[1] + slack)
    beyond = max(times[0] - window[0], window[1] - times[-1])
    if not inside.any() or beyond > LONGEST_OVERHANG_SECONDS:
        raise InputError(
            f"The window, {window[0]:g} to {window[1]:g} s, must lie within the result's times, "
            f"which run from {times[0]:.3g} to {times[-1]:.3g} s. Move it, or make the trials "
            "longer."
        )
    return inside


def _stacked(changes: list[Change]) -> tuple[FloatArray, FloatArray]:
    values, influence = zip(*(change.log_ratio for change in changes), strict=True)
    return np.array(values), np.array(influence)


def _tests(values: FloatArray, errors: FloatArray, dof: FloatArray) -> dict[str, FloatArray]:
    p = from_t(values / np.where(errors > 0, errors, np.nan), dof, "two-sided")
    return {"p": p, "q": q_values(p)}


def _table(axes: dict[str, Any], columns: dict[str, Any]) -> pd.DataFrame:
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return pd.DataFrame(
        {name: np.ravel(values) for name, values in columns.items()}, index
    ).reset_index()
