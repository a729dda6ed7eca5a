"""A deep network that classifies raw epochs. PyTorch loads only when it is used.

`deep4` has its layers. Epochs are (epochs, channels, samples), and the result is one of two
classes. Reference: Nahmias' dissertation, Figure 1.6.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any
from zipfile import BadZipFile

import numpy as np
from numpy.typing import ArrayLike, NDArray

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.errors import InputError, check_count
from steadyspec.io.files import AnyPath, atomic
from steadyspec.learning.folds import two_classes

NEEDS_TORCH = (
    "The deep network needs PyTorch. In a checkout, use ./run deep; elsewhere, install steadyspec "
    "with its extra, as in pip install '.[deep]'."
)
_FORMAT = 1
"""The version of the saved file."""
_FEWEST_SAMPLES = 441
"""With fewer, the network's four blocks of convolution and pooling leave no sample."""
_CLIP = 20
"""In a channel's typical amplitudes. Else one electrode pop would dominate a batch's statistics."""


@dataclass(frozen=True, eq=False)
class Network:
    """A trained Deep4 network for two classes. Make one with `fit` or `load`.

    It needs PyTorch, which the extra ``deep`` installs.

    Attributes
    ----------
    classes
        The two labels, sorted.
    n_samples
        The length of the epochs that it takes.

    Examples
    --------
    >>> import steadyspec as ss
    >>> import numpy as np
    >>> epochs = np.random.default_rng(0).normal(size=(8, 2, 500))
    >>> network = ss.Network.fit(epochs, ["rest", "task"] * 4, passes=1)
    >>> network.probability(epochs).shape
    (8,)

    References
    ----------
    Schirrmeister et al. (2017). Deep learning with convolutional neural networks for EEG decoding
    and visualization.

    Nahmias, doctoral dissertation on quantitative EEG, chapter 3.
    """

    classes: NDArray[Any]
    n_samples: int
    _scales: FloatArray = field(repr=False)
    _weights: Mapping[str, NDArray[Any]] = field(repr=False)

    @classmethod
    def fit(
        cls, epochs: ArrayLike, labels: ArrayLike, *, passes: int = 30, seed: int = 0
    ) -> "Network":
        """Train with Adam for this many passes over the epochs, on a GPU if there is one.

        Parameters
        ----------
        epochs
            As (epochs, channels, samples), with at least 441 samples.
        labels
            Each epoch's class, of two.
        passes
            How often it sees every epoch.
        seed
            Seeds the first weights and the order of the epochs.

        Returns
        -------
        Network
            Ready to predict.
        """
        check_count("passes", passes)
        samples = _checked(epochs)
        classes, second = two_classes(labels)
        if second.shape != samples.shape[:1]:
            raise InputError(
                f"There are {len(samples)} epochs and {second.size} labels. Give one label for "
                "each epoch."
            )
        if samples.shape[2] < _FEWEST_SAMPLES:
            raise InputError(
                f"The network needs epochs of at least {_FEWEST_SAMPLES} samples, but these have "
                f"{samples.shape[2]}. Use longer epochs."
            )
        scales = np.median(samples.std(axis=2), axis=0)[:, np.newaxis]
        scales[scales == 0] = np.inf
        weights = _torch().train(_scaled(samples, scales), second, passes, seed)
        return cls(np.array(classes.tolist()), samples.shape[2], scales, weights)

    def probability(self, epochs: ArrayLike) -> FloatArray:
        """For each epoch, the probability of ``classes[1]``.

        Parameters
        ----------
        epochs
            As (epochs, channels, samples), with the channels, rate and unit of training.

        Returns
        -------
        ndarray
            From 0 to 1.
        """
        samples = _checked(epochs)
        shape = (len(self._scales), self.n_samples)
        if samples.shape[1:] != shape:
            raise InputError(
                f"The network was trained on epochs of (channels, samples) = {shape}, but these "
                f"are {samples.shape[1:]}. Use the channels, sampling rate and epoch length of "
                "the training data."
            )
        return _torch().probability(self._weights, _scaled(samples, self._scales))

    def predict(self, epochs: ArrayLike) -> NDArray[Any]:
        """Each epoch's more probable class.

        Parameters
        ----------
        epochs
            As (epochs, channels, samples), with the channels, rate and unit of training.

        Returns
        -------
        ndarray
            Labels from ``classes``.
        """
        return self.classes[(self.probability(epochs) > 0.5).astype(int)]

    def save(self, path: AnyPath) -> None:
        """Write plain arrays in NumPy's .npz format. Nothing in it is code.

        Parameters
        ----------
        path
            The file to write.
        """
        arrays: dict[str, Any] = {f"layer.{name}": values for name, values in self._weights.items()}
        arrays |= {"classes": self.classes, "n_samples": self.n_samples, "scales": self._scales}
        with atomic(path) as partial, partial.open("wb") as file:
            np.savez(file, format=_FORMAT, **arrays)

    @classmethod
    def load(cls, path: AnyPath) -> "Network":
        """Read what `save` wrote.

        Parameters
        ----------
        path
            The file to read.

        Returns
        -------
        Network
            As it was saved, by this release or an earlier one.
        """
        try:
            with np.load(path, allow_pickle=False) as file:
                if file["format"] != _FORMAT:
                    raise ValueError(f"it has format {file['format']}; upgrade steadyspec")
                weights = {n[6:]: file[n] for n in file if n.startswith("layer.")}
                return cls(file["classes"], int(file["n_samples"]), file["scales"], weights)
        except (KeyError, ValueError, TypeError, EOFError, BadZipFile) as error:
            raise InputError(f"{path} is not a network that Network.save wrote: {error}") from None


@dataclass(frozen=True)
class DeepLearner:
    """The network, with the interface that `validation.Learner` describes."""

    passes: int

    def represent(self, epochs: FloatArray) -> FloatArray:
        return epochs

    def fit(
        self, inputs: FloatArray, labels: BoolArray, people: NDArray[Any], rng: np.random.Generator
    ) -> Callable[[FloatArray], BoolArray]:
        seed = int(rng.integers(2**31))
        return Network.fit(inputs, labels, passes=self.passes, seed=seed).predict


def _torch() -> ModuleType:
    try:
        from steadyspec.learning import deep4
    except ModuleNotFoundError as error:
        raise InputError(NEEDS_TORCH) from error
    return deep4


def _checked(epochs: ArrayLike) -> FloatArray:
    samples = np.asarray(epochs, dtype=float)
    if samples.ndim != 3 or not np.isfinite(samples).all():
        raise InputError(
            "Give epochs as an array of (epochs, channels, samples), with no NaN or infinity."
        )
    return samples


def _scaled(epochs: FloatArray, scales: FloatArray) -> FloatArray:
    return np.clip((epochs - epochs.mean(axis=2, keepdims=True)) / scales, -_CLIP, _CLIP)
