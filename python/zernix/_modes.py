"""Lists of modes, and their orderings. A list is an integer array with a row per mode."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, SupportsIndex, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zernix import _core
from zernix._arrays import Modes, mode_table, wholes
from zernix._scalars import INTEGERS, whole, word

Ordering = Literal["ansi", "noll", "fringe", "fringe37"]
Symmetry = Literal["none", "cos", "sin", "even", "cos_theta", "cos(t)", False, None]
Wholes = NDArray[np.integer[Any]] | Sequence[SupportsIndex]


def modes_up_to(degree: SupportsIndex) -> Modes:
    """All modes (n, m) with n <= degree, in ANSI order.

    Args:
        degree: the highest n.

    Returns:
        Integers of shape (count, 2).

    >>> zx.modes_up_to(1).tolist()
    [[0, 0], [1, -1], [1, 1]]
    """
    return _core.modes_up_to(whole("degree", degree))


def radial_modes_up_to(degree: SupportsIndex) -> Modes:
    """The modes with m >= 0: each radial polynomial once.

    Args:
        degree: the highest n.

    Returns:
        Integers of shape (count, 2).

    >>> zx.radial_modes_up_to(2).tolist()
    [[0, 0], [1, 1], [2, 0], [2, 2]]
    """
    return _core.radial_modes_up_to(whole("degree", degree))


def first_modes(ordering: Ordering, count: SupportsIndex) -> Modes:
    """The first modes of an ordering.

    Args:
        ordering: "ansi", "noll", "fringe" or "fringe37".
        count: how many.

    Returns:
        Integers of shape (count, 2).

    >>> zx.first_modes("noll", 4).tolist()
    [[0, 0], [1, 1], [1, -1], [2, 0]]
    """
    return _core.first_modes(word("ordering", ordering), whole("count", count, 63))


def spectral_modes(
    L: SupportsIndex = -1,
    M: SupportsIndex = 0,
    N: SupportsIndex = 0,
    *,
    indexing: Literal["ansi", "fringe"] = "ansi",
    symmetry: Symmetry = "none",
) -> Modes:
    """The modes (l, m, n) of a torus, as ZERNIPAX and DESC list them.

    Args:
        L, M, N: the highest l, |m| and |n|. L = -1 follows M.
        indexing: "ansi" or "fringe".
        symmetry: "none", "cos", "sin", "even" or "cos_theta"; or DESC's False and "cos(t)".

    Returns:
        Integers of shape (count, 3).

    >>> zx.spectral_modes(1, 1, 0, symmetry="sin").tolist()
    [[1, -1, 0]]
    """
    is_none = symmetry is None or (isinstance(symmetry, bool | np.bool_) and not symmetry)
    name = "none" if is_none else word("symmetry", symmetry).replace("cos(t)", "cos_theta")
    sizes = whole("L", L), whole("M", M), whole("N", N)
    return _core.spectral_modes(*sizes, word("indexing", indexing), name)


def first_index(ordering: Ordering) -> int:
    """The index of piston.

    Args:
        ordering: "ansi", "noll", "fringe" or "fringe37".

    Returns:
        0 for ANSI, and otherwise 1.

    >>> zx.first_index("noll")
    1
    """
    return _core.first_index(word("ordering", ordering))


@overload
def to_mode(ordering: Ordering, index: int | np.integer[Any]) -> tuple[int, int]: ...
@overload
def to_mode(ordering: Ordering, index: Wholes) -> Modes: ...
def to_mode(ordering: Ordering, index: Any) -> tuple[int, int] | Modes:
    """The mode with an index.

    Args:
        ordering: "ansi", "noll", "fringe" or "fringe37".
        index: one, or an array of them.

    Returns:
        The tuple (n, m); for an array, integers with one more axis, of length 2.

    >>> zx.to_mode("noll", 11), zx.to_mode("noll", [4, 5]).tolist()
    ((4, 0), [[2, 0], [2, -2]])
    """
    if isinstance(index, INTEGERS):
        return _core.to_mode(word("ordering", ordering), whole("index", index, 63))
    indices = wholes("index", index)
    modes = _core.to_mode(word("ordering", ordering), indices.reshape(-1))
    return modes.reshape(*indices.shape, 2) if indices.ndim else tuple(modes[0].tolist())


def to_index(ordering: Ordering, mode: ArrayLike) -> Any:
    """The index of a mode.

    Args:
        ordering: "ansi", "noll", "fringe" or "fringe37".
        mode: (n, m), or an array of shape (..., 2).

    Returns:
        An int, or integers of shape (...).

    >>> zx.to_index("fringe", (4, 0))
    9
    """
    given = np.asarray(mode)
    is_plain = given.ndim == 0 or (given.ndim == 1 and given.dtype.kind != "f")
    rows = given[None] if is_plain else wholes("mode", mode).reshape(-1, given.shape[-1])
    indices = _core.to_index(word("ordering", ordering), mode_table(rows, 2))
    return indices.reshape(given.shape[:-1]) if given.ndim > 1 else int(indices[0])


def classical_name(mode: ArrayLike) -> str:
    """What opticians call a mode.

    Args:
        mode: (n, m).

    Returns:
        Its name.

    >>> zx.classical_name((3, -1))
    'vertical coma'
    """
    return _core.classical_name(*mode_table(np.asarray(mode)[None], 2)[0].tolist())


def find_mode(modes: ArrayLike, mode: ArrayLike) -> int | None:
    """The first place of a mode in a list.

    Args:
        modes: shape (count, 2) or (count, 3).
        mode: one such row.

    Returns:
        Its place from 0, or None.

    >>> zx.find_mode(zx.first_modes("noll", 11), (2, 0))
    3
    """
    wanted = np.asarray(mode)
    table = mode_table(modes, wanted.size)
    places = np.flatnonzero((table == mode_table(wanted[None], wanted.size)).all(axis=1))
    return int(places[0]) if places.size else None
