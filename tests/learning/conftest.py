import numpy as np
import pytest
from scipy import fft

from steadyspec.learning.validation import Examples


@pytest.fixture
def make_examples(rng):
    """People with spectra of their own. Those of the second class have more of one band."""

    def make(n_people=12, n_epochs=8, gain=1.0, band=(8, 12), n_samples=500):
        people = np.arange(n_people).repeat(n_epochs)
        labels = (rng.permutation(n_people) % 2 == 1)[people]
        freqs = fft.rfftfreq(n_samples, 0.01)
        personal = rng.lognormal(sigma=0.15, size=(n_people, 2, 11)).repeat(25, -1)[..., :251]
        gains = np.where(labels[:, None, None] & (freqs >= band[0]) & (freqs < band[1]), gain, 1)
        white = fft.rfft(rng.normal(size=(len(people), 2, n_samples)))
        return Examples(fft.irfft(white * personal[people] * gains), labels, people)

    return make
