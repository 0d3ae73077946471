"""A plan's modes as a box, with the library's recurrence for each of its chains.

A mode lies at [k, part, chain, harmonic]. A chain is one |m|, and along it n = |m| + 2k. The part
is 0 for a cosine of theta and 1 for a sine. The harmonics are those of zeta.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zernix import _core
from zernix._arrays import Array, Shape
from zernix.jax._job import Recipe

Integers = NDArray[np.integer[Any]]


class Tables(NamedTuple):
    shape: Shape  # of the box
    places: tuple[Integers, ...]  # of each mode, along each axis of the box
    scales: Array  # of each mode, for its norm
    m: Integers  # of each chain
    n: Integers  # of each harmonic, negative for a sine
    steps: Array  # [k, chain]: a, h_outer, h_inner and g_inner of detail/recurrence/step.hpp
    obscuration: float
    field_periods: int


@lru_cache(maxsize=32)
def tables_of(recipe: Recipe) -> Tables:
    modes = recipe.modes.astype(np.int64)
    m, chain = np.unique(np.abs(modes[:, 1]), return_inverse=True)
    n, harmonic = np.unique(modes[:, 2:].sum(axis=1), return_inverse=True)
    k = (modes[:, 0] - m[chain]) // 2
    parts = min(recipe.dimensions, 2)
    part = (modes[:, 1] < 0) * (parts - 1)
    lengths = np.zeros_like(m)
    np.maximum.at(lengths, chain, k)
    rows = _core.recurrences(m.tolist(), lengths.tolist(), recipe.obscuration)
    table = rows.reshape(-1, len(m), 5)
    return Tables(
        shape=(len(table), parts, len(m), len(n)),
        places=(k, part, chain, harmonic),
        scales=table[k, chain, 4] if recipe.norm == "rms" else np.ones(recipe.size),
        m=m,
        n=n,
        steps=table[..., :4],
        obscuration=recipe.obscuration,
        field_periods=recipe.field_periods,
    )
