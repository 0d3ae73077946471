"""Single numbers and names, checked here so that a wrong type gets a message that names it."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray


def _wrong(name: str, given: Any, wanted: str) -> TypeError:
    shown = repr(given) if isinstance(given, str | float | int | None) else type(given).__name__
    return TypeError(f"zernix: {name} is {shown} but must be {wanted}")


def whole(name: str, given: Any, bits: int = 31) -> int:
    """A float will do if it is a whole number, as a count that was stored as one is."""
    is_float = isinstance(given, float | np.floating) and float(given).is_integer()
    try:
        found = int(given) if is_float else operator.index(given)
    except TypeError:
        raise _wrong(name, given, "a whole number") from None
    if not -(1 << bits) <= found < 1 << bits:
        raise ValueError(f"zernix: {name} is {found}, which is far out of range")
    return found


def wholes(name: str, given: Any) -> NDArray[np.int64]:
    """The same for an array of any shape."""
    if np.ndim(given) == 0:
        return np.array(whole(name, given, 63), np.int64)
    array = np.asarray(given)
    if array.dtype.kind in "biuf" and not np.ma.is_masked(given):
        with np.errstate(invalid="ignore"):
            found = array.astype(np.int64)
        if np.array_equal(found, array):
            return found
    raise TypeError(f"zernix: {name} has type {array.dtype} but must hold whole numbers, unmasked")


def real(name: str, given: Any) -> float:
    if not isinstance(given, str | bytes | bytearray | memoryview):
        try:
            return float(given)
        except (TypeError, OverflowError):
            pass
    raise _wrong(name, given, "one real number, with no unit")


def word(name: str, given: Any) -> str:
    if not isinstance(given, str):
        raise _wrong(name, given, "a string")
    return given
