import mne
import numpy as np
import pytest

import steadyspec as ss
from steadyspec.simulation.bursts import gaussian_signal


class Planter:
    """Spectra of simulated signals whose true density is known, in µV²/Hz."""

    sfreq = 128

    def __init__(self, seconds=120, seed=0):
        self.rng = np.random.default_rng(seed)
        self.n_samples = seconds * self.sfreq
        self.freqs = np.fft.rfftfreq(self.n_samples, 1 / self.sfreq)

    def density(self, exponent=1.0, *peaks):
        """Each peak is its centre in Hz, its height as a multiple of the background, and its SD."""
        density = 100 / np.maximum(self.freqs, 0.5) ** exponent
        for centre, height, spread in peaks:
            shape = np.exp(-(((self.freqs - centre) / spread) ** 2) / 2)
            density = density + 100 / centre**exponent * height * shape
        return density

    def samples(self, density, n_channels=1):
        return gaussian_signal(density, self.sfreq, (n_channels, self.n_samples), self.rng)

    def spectrum(self, density, n_channels=1, **options):
        return ss.psd(self.samples(density, n_channels), self.sfreq, estimator="mean", **options)

    def raw(self, densities):
        samples = np.vstack([self.samples(density) for density in densities.values()])
        return mne.io.RawArray(samples / 1e6, mne.create_info(list(densities), self.sfreq, "eeg"))


@pytest.fixture(scope="session")
def make_planter():
    return Planter


@pytest.fixture
def plant():
    return Planter()
