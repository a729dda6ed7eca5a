"""Write the tutorial's made-up study to a folder: python examples/make_study.py study

Ten controls and ten patients rest for a minute. Everybody blinks, and the patients have twice the
theta power at the back of the head. One patient's T7 has come loose.
"""

import sys
from pathlib import Path

import mne
import numpy as np
import pandas as pd
from numpy.typing import NDArray

CHANNELS = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()  # noqa: SIM905
SFREQ = 128
N_SAMPLES = 128 * 60
FREQS = np.fft.rfftfreq(N_SAMPLES, 1 / SFREQ)
INFO = mne.create_info(CHANNELS, SFREQ, "eeg").set_montage("colin27_1020")
POSITIONS = np.array([channel["loc"][:3] for channel in INFO["chs"]])


def near(place: NDArray[np.float64], metres: float) -> NDArray[np.float64]:
    return np.exp(-((np.linalg.norm(POSITIONS - place, axis=-1) / metres) ** 2))


def resting_eeg(is_patient: bool, rng: np.random.Generator) -> NDArray[np.float64]:
    """In µV: 1/f activity and an alpha rhythm, which neighbouring electrodes share."""
    back = near(POSITIONS[-2:].mean(axis=0), 0.11)[:, np.newaxis]
    alpha = 40 * back * np.exp(-((FREQS - rng.normal(10, 0.5)) ** 2))
    theta = 1 + is_patient * back * (np.abs(FREQS - 6) < 2)
    density = (20 / np.maximum(FREQS, 0.7) * theta + alpha) * rng.lognormal(0, 0.15)
    mixing = np.array([near(place, 0.07) for place in POSITIONS])
    noise = (
        mixing / np.linalg.norm(mixing, axis=1, keepdims=True) @ rng.normal(size=(19, N_SAMPLES))
    )
    return np.fft.irfft(np.fft.rfft(noise) * np.sqrt(density * SFREQ / 2))


def blinks(rng: np.random.Generator) -> NDArray[np.float64]:
    times = np.arange(N_SAMPLES) / SFREQ
    onsets = np.cumsum(rng.uniform(2, 7, 30))
    pulses = np.exp(-(((times - onsets[:, np.newaxis]) / 0.1) ** 2)).sum(axis=0)
    from_eyes = np.linalg.norm(POSITIONS - POSITIONS[:2].mean(axis=0), axis=1)
    return np.outer(300 * np.exp(-from_eyes / 0.05), pulses)


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    rng = np.random.default_rng(0)
    rows = []
    for number in range(20):
        group = "patient" if number >= 10 else "control"
        name = f"{group}_{number % 10 + 1:02}"
        samples = resting_eeg(number >= 10, rng) + blinks(rng)
        if name == "patient_03":
            samples[CHANNELS.index("T7")] = rng.normal(scale=60, size=N_SAMPLES)
        raw = mne.io.RawArray(samples / 1e6, INFO, verbose="error")
        raw.save(folder / f"{name}.fif", overwrite=True, verbose="error")
        rows.append({"path": f"{name}.fif", "group": group, "age": rng.integers(25, 70)})
    pd.DataFrame(rows).to_csv(folder / "sheet.csv", index=False)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
