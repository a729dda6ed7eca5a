"""One configured seed, split into independent random streams."""

import hashlib

import numpy as np

Seed = int | np.random.SeedSequence | np.random.Generator | None


def stream(seed: int, *keys: str | float) -> np.random.Generator:
    """The generator for one part of a study, such as ``("coverage", 0.25, replicate)``.

    It depends on the keys alone, so results do not change with cores, batching or job order.
    """
    return np.random.default_rng(
        np.random.SeedSequence(seed, spawn_key=tuple(map(_key_as_integer, keys)))
    )


def _key_as_integer(key: str | float) -> int:
    # Through float, so that a config's 0 and 0.0 name the same stream.
    text = key if isinstance(key, str) else repr(float(key))
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:4])
