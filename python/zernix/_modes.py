"""Lists of modes, and their orderings. A list is an integer array with a row per mode."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from zernix import _core
from zernix._arrays import Modes, mode_table

Ordering = Literal["ansi", "noll", "fringe", "fringe37"]


def modes_up_to(degree: int) -> Modes:
    """All (n, m) with n <= degree, in ANSI order."""
    return _core.modes_up_to(degree)


def radial_modes_up_to(degree: int) -> Modes:
    """Those with m >= 0: each radial polynomial once."""
    return _core.radial_modes_up_to(degree)


def first_modes(ordering: Ordering, count: int) -> Modes:
    """The first modes of an ordering."""
    return _core.first_modes(ordering, count)


def spectral_modes(
    L: int = -1,
    M: int = 0,
    N: int = 0,
    *,
    indexing: Literal["ansi", "fringe"] = "ansi",
    symmetry: Literal["none", "cos", "sin", "even", "cos_theta"] = "none",
) -> Modes:
    """The (l, m, n) of a torus, as ZERNIPAX and DESC list them. L = -1 follows M."""
    return _core.spectral_modes(L, M, N, indexing, symmetry)


def first_index(ordering: Ordering) -> int:
    """The index of piston: 0 for ANSI, otherwise 1."""
    return _core.first_index(ordering)


def to_mode(ordering: Ordering, index: int) -> tuple[int, int]:
    """The (n, m) with this index."""
    return _core.to_mode(ordering, index)


def to_index(ordering: Ordering, mode: ArrayLike) -> int:
    """The index of the mode (n, m)."""
    return _core.to_index(ordering, *mode_table(np.asarray(mode)[None], 2)[0].tolist())


def classical_name(mode: ArrayLike) -> str:
    """Such as "defocus" or "vertical coma"."""
    return _core.classical_name(*mode_table(np.asarray(mode)[None], 2)[0].tolist())


def find_mode(modes: ArrayLike, mode: ArrayLike) -> int | None:
    """The first place of a mode in a list, if it is there."""
    wanted = np.asarray(mode)
    table = mode_table(modes, wanted.size)
    places = np.flatnonzero((table == mode_table(wanted[None], wanted.size)).all(axis=1))
    return int(places[0]) if places.size else None
