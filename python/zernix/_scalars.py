"""Single numbers and names, checked here so that a wrong type gets a message that names it."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np

INTEGERS = (int, np.integer)  # one alone, which needs no array
_FLOATS = (float, np.floating)


def _wrong(name: str, given: Any, wanted: str) -> TypeError:
    shown = repr(given) if isinstance(given, str | float | int | None) else type(given).__name__
    return TypeError(f"zernix: {name} is {shown} but must be {wanted}")


def whole(name: str, given: Any, bits: int = 31) -> int:
    """A float will do if it is a whole number, as a count that was stored as one is."""
    number = given[()] if type(given) is np.ndarray else given
    is_float = isinstance(number, _FLOATS) and float(number).is_integer()
    try:
        found = int(number) if is_float else operator.index(number)
    except TypeError:
        raise _wrong(name, given, "a whole number") from None
    if not -(1 << bits) <= found < 1 << bits:
        raise ValueError(f"zernix: {name} is {found}, which is far out of range")
    return found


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
