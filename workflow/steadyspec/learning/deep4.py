"""The convolutional network Deep4, and its training.

Four blocks of convolution and pooling lead to a score for each of two classes. The input is
(epochs, channels, samples), already centred and scaled by `network`.

References: Schirrmeister et al. (2017); Nahmias' dissertation, Figure 1.6.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

from steadyspec.arrays import BoolArray, FloatArray

Weights = Mapping[str, NDArray[Any]]

_FILTERS = (25, 50, 100, 200)
"""The number of filters in each block, as in Deep4."""
_KERNEL = 10
"""The length of each filter in samples, as in Deep4."""
_POOL = 3
"""Each block keeps the largest of this many samples, as in Deep4."""
_BATCH = 32
"""The epochs in one step of training."""
_DEVICE = "cuda" if torch.cuda.is_available() else "cpu"


class TimeThenSpace(nn.Module):
    """Filters in time and then across channels. Both are linear, so they run as one convolution."""

    def __init__(self, n_channels: int, n_filters: int) -> None:
        super().__init__()
        self.time = nn.Parameter(torch.randn(n_filters, _KERNEL) / _KERNEL)
        self.space = nn.Parameter(torch.randn(n_filters, n_channels, n_filters) / n_filters)

    def forward(self, epochs: torch.Tensor) -> torch.Tensor:
        return nn.functional.conv1d(epochs, self.space @ self.time)


def layers(n_channels: int, n_samples: int) -> nn.Sequential:
    stack: list[nn.Module] = [TimeThenSpace(n_channels, _FILTERS[0])]
    for before, after in zip((None, *_FILTERS), _FILTERS, strict=False):
        if before:
            stack += [nn.Dropout(0.5), nn.Conv1d(before, after, _KERNEL, bias=False)]
        stack += [nn.BatchNorm1d(after), nn.MaxPool1d(_POOL), nn.ELU()]
        n_samples = (n_samples - _KERNEL + 1) // _POOL
    return nn.Sequential(*stack, nn.Flatten(), nn.Linear(_FILTERS[-1] * n_samples, 2)).to(_DEVICE)


def train(epochs: FloatArray, labels: BoolArray, passes: int, seed: int) -> Weights:
    inputs = _tensor(epochs)
    targets = torch.as_tensor(labels, dtype=torch.long, device=_DEVICE)
    n_batches = max(1, len(inputs) // _BATCH)
    with torch.random.fork_rng():
        torch.manual_seed(seed)
        model = layers(*epochs.shape[1:])
        optimiser = torch.optim.Adam(model.parameters(), fused=True)
        for _ in range(passes):
            for batch in torch.randperm(len(inputs)).tensor_split(n_batches):
                optimiser.zero_grad()
                torch.autograd.backward(
                    nn.functional.cross_entropy(model(inputs[batch]), targets[batch])
                )
                optimiser.step()
    _recalibrate(model, inputs)
    return {name: values.cpu().numpy() for name, values in model.state_dict().items()}


@torch.no_grad()
def _recalibrate(model: nn.Sequential, inputs: torch.Tensor) -> None:
    """Measure batch normalisation's statistics again without dropout, which inflates them."""
    model.eval()
    for layer in model:
        if isinstance(layer, nn.BatchNorm1d):
            layer.reset_running_stats()
            layer.momentum = None
            layer.train()
    n_batches = max(1, len(inputs) // 256)
    for first in range(n_batches):
        model(inputs[first::n_batches])


@torch.no_grad()
def probability(weights: Weights, epochs: FloatArray) -> FloatArray:
    with torch.random.fork_rng():
        model = layers(*epochs.shape[1:]).eval()
    model.load_state_dict({name: torch.as_tensor(values) for name, values in weights.items()})
    scores = torch.cat([model(batch) for batch in torch.split(_tensor(epochs), 256)])
    return scores.softmax(dim=1)[:, 1].cpu().numpy().astype(np.float64)


def _tensor(epochs: FloatArray) -> torch.Tensor:
    return torch.as_tensor(epochs, dtype=torch.float32, device=_DEVICE)
