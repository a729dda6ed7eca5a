import importlib.util

import numpy as np
import pytest

import steadyspec as ss

needs_torch = pytest.mark.skipif(
    not importlib.util.find_spec("torch"), reason="./run deep installs PyTorch"
)


@needs_torch
def test_it_learns_a_planted_band_relies_on_it_alone_and_survives_saving(make_examples, tmp_path):
    examples = make_examples(40, gain=3)
    names = np.where(examples.labels, "b", "a")
    seen = examples.people < 20
    network = ss.Network.fit(examples.epochs[seen], names[seen], passes=15)
    unseen = examples.epochs[~seen]
    table = ss.band_importance(network.predict, unseen, names[~seen], 100, seed=0)
    assert table["accuracy"][0] > 0.9
    assert table["band"][table["q"] <= 0.05].tolist() == ["alpha"]

    network.save(tmp_path / "weights")
    loaded = ss.Network.load(tmp_path / "weights")
    assert np.array_equal(loaded.probability(unseen), network.probability(unseen))
    with pytest.raises(ss.InputError, match=r"trained on epochs of .* \(2, 500\)"):
        loaded.predict(unseen[:, :1])


@needs_torch
def test_the_joined_first_layer_equals_a_filter_in_time_and_then_one_in_space():
    import torch

    from steadyspec.learning.deep4 import TimeThenSpace

    layer = TimeThenSpace(3, 4)
    epochs = torch.linspace(0, 500, 300).sin().reshape(2, 3, 50)
    in_time = torch.nn.functional.conv2d(epochs[:, None], layer.time[:, None, None])
    expected = torch.einsum("gcf,efct->egt", layer.space, in_time)
    assert torch.allclose(layer(epochs), expected, atol=1e-5)


def test_pickled_weights_are_refused(tmp_path):
    np.savez(tmp_path / "bad.npz", format=np.array([{}], dtype=object))
    with pytest.raises(ss.InputError, match=r"bad\.npz is not a network"):
        ss.Network.load(tmp_path / "bad.npz")


def test_short_epochs_are_refused():
    with pytest.raises(ss.InputError, match="at least 441 samples"):
        ss.Network.fit(np.ones((2, 1, 440)), [0, 1])
