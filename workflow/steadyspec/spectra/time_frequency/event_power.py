"""Power around events, from data to result.

A tapered window slides through each trial. The power is averaged over trials first, and is then
divided by that of the baseline, which avoids the bias of dividing each trial by its own (Grandchamp
and Delorme, 2011). The change is in dB, as (channels, freqs, times).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import mne
import numpy as np
from numpy.typing import ArrayLike

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.artifacts.screen import Screen
from steadyspec.artifacts.steady.remove import KINDS
from steadyspec.errors import InputError, check_choice, check_fraction, counted, warn
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.user_data import as_signals
from steadyspec.spectra.bands import DEFAULT_BANDS, Bands, check_bands, in_band
from steadyspec.spectra.time_frequency import event_change, event_screening
from steadyspec.spectra.time_frequency.event_result import BandTrials, EventPower
from steadyspec.spectra.time_frequency.event_trials import (
    FEWEST_TRIALS,
    EventNames,
    Trials,
    trials_of_epochs,
    trials_of_raw,
)
from steadyspec.spectra.time_frequency.event_windows import Grid, Windows, make_grid
from steadyspec.threads import count_workers, side_by_side, thread_map

ESTIMATORS = ("screened", "mean", "median")
TRIAL_SECONDS = (-1.0, 2.0)
"""From the event, for a Raw, unless tmin and tmax say otherwise."""
TIME_BANDWIDTH = 1.25
"""One taper, which smooths over ±2.5 Hz in half a second. At 1, alpha would leak into gamma."""
STEP_SECONDS = 0.05


def event_power(
    data: "mne.io.BaseRaw | mne.BaseEpochs",
    event: EventNames = None,
    tmin: float | None = None,
    tmax: float | None = None,
    baseline: Sequence[float | None] = (None, 0),
    *,
    estimator: str = "screened",
    induced: bool = False,
    freqs: ArrayLike | None = None,
    window_seconds: float | None = None,
    n_cycles: ArrayLike | None = None,
    time_bandwidth: float = TIME_BANDWIDTH,
    step_seconds: float = STEP_SECONDS,
    bands: Bands | str | None = None,
    confidence: float = 0.95,
    remove: Sequence[str] = KINDS,
    workers: int | None = None,
) -> EventPower:
    """Estimate how power changes around an event, by channel, frequency and time.

    Parameters
    ----------
    data
        An MNE Raw with annotations or a trigger channel, or an MNE Epochs.
    event
        The name of an annotation or of the epochs' event, or a trigger's code. A list pools
        several. Without one, all epochs are used.
    tmin, tmax
        Where a trial begins and ends, in seconds from the event. By default -1 and 2 for a Raw, and
        the epochs' own limits. No window reaches beyond them, so the result's times begin and end
        half a window inside.
    baseline
        Its start and end in seconds. None stands for the trial's own. Only windows that lie wholly
        within it count.
    estimator
        How trials are combined. "screened" is the mean without the windows that an artifact
        touches, in each channel by itself. "mean" and "median" use the signal as it is.
    induced
        Take the evoked response, which has the same phase in every trial, out of each trial first.
    freqs
        The frequencies in Hz. By default 4 to 40, in steps of 1.
    window_seconds, n_cycles
        The window's length, as one or the other. By default 0.5 s. A length in seconds grows at
        low frequencies, so that it holds two cycles.
    time_bandwidth
        NW, which smooths over ±NW / window_seconds Hz with 2·NW − 1 tapers, rounded down. MNE's
        argument of this name is twice as large.
    step_seconds
        The time from one window to the next.
    bands
        Those of `EventPower.band_change`, as names with their edges in Hz or the name of a set. By
        default, the usual bands that the frequencies cover.
    confidence
        The level of the intervals.
    remove
        The kinds of steady interference that "screened" removes, as for `psd`.
    workers
        The number of threads. By default, every core that this process may use.

    Returns
    -------
    EventPower
        The change from the baseline in dB, as (channels, freqs, times), with its interval.

    Examples
    --------
    >>> import mne
    >>> import numpy as np
    >>> import steadyspec as ss
    >>> samples = np.random.default_rng(1).normal(scale=1e-5, size=(60, 400))
    >>> samples[:, 200:] /= np.sqrt(2)  # Half of the power, which is -3 dB.
    >>> info = mne.create_info(["C3"], 100, "eeg")
    >>> epochs = mne.EpochsArray(samples[:, None], info, tmin=-2, verbose="error")
    >>> by_band = ss.event_power(epochs).band_change((0.5, 1.5))
    >>> round(by_band.change_db.mean())
    -3

    References
    ----------
    Pfurtscheller and Lopes da Silva (1999). Event-related EEG/MEG synchronization and
    desynchronization: basic principles. Clinical Neurophysiology 110:1842.

    Grandchamp and Delorme (2011). Single-trial normalization for event-related spectral
    decomposition reduces sensitivity to noisy trials. Frontiers in Psychology 2:236.
    """
    check_choice("estimator", estimator, ESTIMATORS)
    check_fraction("confidence", confidence, 0.95)
    if not isinstance(data, mne.io.BaseRaw | mne.BaseEpochs):
        raise InputError(
            f"event_power needs an MNE Raw or Epochs, which knows its events, not a "
            f"{type(data).__name__}. Read a file with read_recording, or put an array of trials in "
            "mne.EpochsArray."
        )
    signals = as_signals(data)
    trials = (
        trials_of_epochs(data, signals, event) if signals.is_cut else trials_of_raw(data, event)
    )
    limits = trial_limits(tmin, tmax, data.times if signals.is_cut else None, signals.sfreq)
    grid = make_grid(
        signals.sfreq,
        limits,
        baseline,
        freqs,
        window_seconds,
        n_cycles,
        time_bandwidth,
        step_seconds,
    )
    covered = covered_bands(grid.freqs, DEFAULT_BANDS if bands is None else check_bands(bands))
    if isinstance(bands, Mapping) and (missing := [name for name in bands if name not in covered]):
        raise InputError(
            f"The band {missing[0]!r} is not covered by the frequencies, which run from "
            f"{grid.freqs[0]:g} to {grid.freqs[-1]:g} Hz. Give freqs that cover it."
        )
    analysis = EventAnalysis(
        signals, Screen(signals, remove), grid, covered, estimator, induced, confidence
    )
    return analysis.of(trials, count_workers(workers))


def trial_limits(
    tmin: Any, tmax: Any, epoch_times: FloatArray | None, sfreq: float
) -> tuple[float, float]:
    start, end = TRIAL_SECONDS if epoch_times is None else epoch_times[[0, -1]].tolist()
    limits = (start if tmin is None else tmin, end if tmax is None else tmax)
    if (
        not all(isinstance(edge, Real) for edge in limits)
        or not -np.inf < limits[0] < limits[1] < np.inf
    ):
        raise InputError(f"tmin and tmax must be times in seconds, in that order, not {limits}.")
    if epoch_times is None:
        return limits
    if limits[0] < start - 1.5 / sfreq or limits[1] > end + 1.5 / sfreq:
        raise InputError(
            f"tmin and tmax, {limits[0]:g} to {limits[1]:g} s, lie outside the epochs, which run "
            f"from {start:g} to {end:g} s. Leave them out, or make longer epochs."
        )
    return max(limits[0], start), min(limits[1], end)


def covered_bands(freqs: FloatArray, bands: Bands) -> Bands:
    """Those that hold a frequency, and end no more than a step beyond the first and the last."""
    steps = np.diff(freqs)[[0, -1]] if len(freqs) > 1 else np.zeros(2)
    return {
        name: edges
        for name, edges in bands.items()
        if in_band(freqs, edges).any()
        and freqs[0] - steps[0] < edges[0]
        and edges[1] <= freqs[-1] + steps[1] * (1 + 1e-9)
    }


class _Channel(NamedTuple):
    decibels: FloatArray
    power: FloatArray
    itc: FloatArray
    n_trials: IntArray
    band_power: FloatArray
    locked: tuple[float, float, str] | None


@dataclass(frozen=True, eq=False)
class EventAnalysis:
    """One recording with checked settings. Several events can share it, and so its screening."""

    signals: Signals
    screen: Screen
    grid: Grid
    bands: Bands
    estimator: str = "screened"
    induced: bool = False
    confidence: float = 0.95

    def of(self, trials: Trials, workers: int = 1) -> EventPower:
        signals = self.signals
        grid = self.grid
        windows = Windows(grid, signals, trials.zeros)
        _check_enough(trials, windows)
        self.screen.artifacts(workers)
        channels = thread_map(
            lambda row: self._channel(row, windows),
            range(len(signals.channels)),
            side_by_side(workers, 8 * windows.starts.size),
        )
        change_db, lower_db, upper_db = np.stack([channel.decibels for channel in channels], axis=1)
        by_name = dict(zip(signals.channels, channels, strict=True))
        locked = {name: channel.locked for name, channel in by_name.items() if channel.locked}
        expected = grid.within(grid.trial) & ~signals.beyond_nyquist(grid.freqs)[..., np.newaxis]
        has_gaps = np.any(np.isnan(change_db) & expected, axis=(1, 2))
        is_screened = self.estimator == "screened"
        notes = [
            *event_screening.note_on_locked(trials.name, locked, is_screened),
            *event_screening.note_on_missing(
                trials.name, np.array(signals.channels)[has_gaps].tolist()
            ),
        ]
        if is_screened:
            notes += self.screen.interference_notes(signals.channels, grid.freqs[0], grid.freqs[-1])
        for note in notes:
            if note.severity == "doubt":
                warn(note)
        return EventPower(
            event=trials.name,
            channels=signals.channels,
            freqs=grid.freqs,
            times=grid.times,
            change_db=change_db,
            lower_db=lower_db,
            upper_db=upper_db,
            n_trials=np.array([channel.n_trials for channel in channels]),
            power=np.array([channel.power for channel in channels]),
            itc=np.array([channel.itc for channel in channels]),
            baseline=(grid.baseline[0] / grid.sfreq, grid.baseline[1] / grid.sfreq),
            estimator=self.estimator,
            induced=self.induced,
            confidence=self.confidence,
            notes=tuple(notes),
            info=signals.info,
            _bands=BandTrials(
                tuple(self.bands),
                np.array([channel.band_power for channel in channels]),
                self._in_every_frequency(grid.within(grid.baseline)),
                trials.onsets,
            ),
        )

    def _channel(self, row: int, windows: Windows) -> _Channel:
        grid = self.grid
        is_median = self.estimator == "median"
        artifacts = self.screen.artifacts()
        kinds = windows.each(lambda starts, length: artifacts.kinds_in(row, starts, length))
        coefficients = self._coefficients(row, windows)
        # The shortest window shows best when the artifacts come.
        shortest = np.argmin(grid.lengths)
        usable = np.isfinite(coefficients[shortest, :, 0])
        locked = event_screening.locked_artifacts(kinds[shortest], usable, grid.times)
        if self.estimator == "screened":
            coefficients = np.where(kinds[:, :, np.newaxis] > 0, np.nan, coefficients)
        coefficients[self.signals.beyond_nyquist(grid.freqs)[row]] = np.nan
        n_trials = np.isfinite(coefficients[:, :, 0]).sum(axis=-1)
        itc = event_change.phase_coherence(coefficients)
        if self.induced:
            coefficients = event_change.without_evoked(coefficients, is_median)
        # Trials that are copies of each other have no induced power, and so no logarithm.
        power = np.mean(coefficients.real**2 + coefficients.imag**2, axis=2)
        power[power == 0] = np.nan
        change = event_change.change_of(power, grid.within(grid.baseline), is_median)
        decibels = event_change.in_decibels(change, self.confidence)
        return _Channel(decibels, change.power.value, itc, n_trials, self._in_bands(power), locked)

    def _coefficients(self, row: int, windows: Windows) -> ComplexArray:
        def as_recorded(starts: IntArray, length: int) -> FloatArray:
            return self.signals.windows(row, starts, length)

        if self.estimator != "screened":
            return windows.coefficients(as_recorded)
        cleaned = self.screen.cleaned()

        def without_eyes(signals: Signals) -> ComplexArray:
            def read(starts: IntArray, length: int) -> FloatArray:
                leakage = self.screen.artifacts().eye_leakage(row, starts, length)
                return signals.windows(row, starts, length) - (0 if leakage is None else leakage)

            return windows.coefficients(read)

        if not cleaned.changed[row]:
            return without_eyes(self.signals)
        return event_screening.with_response(
            without_eyes(self.signals),
            without_eyes(cleaned.signals),
            self.grid.within(self.grid.baseline),
        )

    def _in_bands(self, power: FloatArray) -> FloatArray:
        """As (bands, times, trials). Each frequency stands for the range that is nearest to it."""
        freqs = self.grid.freqs
        widths = np.gradient(freqs) if len(freqs) > 1 else np.ones(1)
        members = [in_band(freqs, edges) for edges in self.bands.values()]
        sums = [np.einsum("f,ftn->tn", widths[rows], power[rows]) for rows in members]
        return np.reshape(sums, (-1, *power.shape[1:]))

    def _in_every_frequency(self, mask: BoolArray) -> BoolArray:
        """From (freqs, times) to (bands, times)."""
        rows = [mask[in_band(self.grid.freqs, edges)].all(axis=0) for edges in self.bands.values()]
        return np.reshape(rows, (-1, mask.shape[1]))


def _check_enough(trials: Trials, windows: Windows) -> None:
    in_baseline = windows.unbroken & windows.grid.within(windows.grid.baseline)[..., np.newaxis]
    count = int(in_baseline.any(axis=1).sum(axis=-1).min())
    if count < FEWEST_TRIALS:
        raise InputError(
            f"The event {trials.name!r} has {counted(len(trials.zeros), 'trial')}, but the "
            f"baseline of only {count} lies in recorded time that is not marked BAD. An interval "
            f"needs at least {FEWEST_TRIALS}. Check tmin, the baseline and the annotations."
        )
