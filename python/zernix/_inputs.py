"""Takes any input apart into its numbers and its mask, and settles its unit.

astropy is never imported: whoever holds one of its objects has done that.
"""

import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from zernix._scalars import real

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Meaning(NamedTuple):
    """What an input stands for, and so what becomes of its unit."""

    units: tuple[str, ...]  # it is converted to the first that fits; "" is a pure number
    strict: bool = False  # whether an array in any other unit is refused, or passes in that unit
    part: str = ""  # "real" or "imag", where complex numbers are taken


OWN_UNIT = Meaning(())
NUMBER = Meaning(("",))
ONLY_NUMBER = Meaning(("",), strict=True)
ANGLE = Meaning(("rad", ""))

# The numbers; the mask, if any is masked; and whether they came in fewer bits than a double has.
Reading = tuple[Array, Mask | None, bool]

_BARE = frozenset({np.ndarray, float, int, bool, *np.sctypeDict.values()})
_LISTS = frozenset({list, tuple})


def read(name: str, given: Any, meaning: Meaning, seen: list[Any] | None = None) -> Reading:
    """The array itself, if it holds aligned doubles of this machine's byte order.

    Parts that pass in their own unit are all brought to the first one's. Inputs that share the list
    `seen`, which keeps that unit, count as parts of one.
    """
    if type(given) not in _BARE and not _is_bare_list(given):
        return _read_part(name, given, meaning, [] if seen is None else seen, listed=False)
    array = np.asarray(given)
    if meaning.part and array.dtype.kind in "biufc":
        array = getattr(array, meaning.part)
    if array.dtype == np.float64 and array.flags.aligned:
        return array, None, False
    if array.dtype.kind not in "biuf":
        raise TypeError(f"zernix: {name} has type {array.dtype} but must hold real numbers")
    return array.astype(np.float64), None, array.dtype.kind == "f" and array.dtype.itemsize < 8


def number(name: str, given: Any, meaning: Meaning) -> float:
    """The same for one number, which is NaN if masked."""
    if type(given) in _BARE or not isinstance(given, np.ndarray) or given.ndim > 0:
        return real(name, given)
    value, mask, _ = _read_part(name, given, meaning._replace(strict=True), [], listed=False)
    return float(value) if mask is None else np.nan


def _is_part(array: Any) -> bool:
    whole = array
    while isinstance(whole.base, np.ndarray):
        whole = whole.base
    return bool(array.nbytes < whole.nbytes)


def unmask(out: Any) -> None:
    """Clears any mask, even a hard one.

    A part of a larger masked array clears its part of that one's mask. Any other gets a new mask,
    since unrelated arrays may share the old one.
    """
    mask = _mask_of(out)
    if mask is None:
        return
    if mask.flags.writeable and _is_part(mask) and _is_part(out):
        mask[...] = False
    else:  # neither NumPy nor astropy has a public way to put another in its place
        out._mask = np.zeros(mask.shape, bool)


def _is_bare_list(given: Any) -> bool:
    """Whether it is a list in which NumPy would meet no mask and no unit, at any depth."""
    if type(given) not in _LISTS:
        return False
    return _BARE.issuperset(map(type, given)) or all(
        type(part) in _BARE or _is_bare_list(part) for part in given
    )


def _is_astropy(given: object, module: str, name: str) -> bool:
    """Attributes cannot tell: on a pandas or xarray object, `mask` and `unit` may be anything."""
    return isinstance(given, getattr(sys.modules.get("astropy." + module), name, ()))


def _mask_of(array: Any) -> Any:
    if isinstance(array, np.ma.MaskedArray):
        return None if array.mask is np.ma.nomask else array.mask
    return array.mask if _is_astropy(array, "utils.masked", "Masked") else None


def _unit_of(array: Any) -> Any:
    if _is_astropy(array, "units", "Quantity") or _is_astropy(array, "table.column", "BaseColumn"):
        return array.unit
    is_wrapped = isinstance(array, np.ma.MaskedArray) and array.baseclass is not np.ndarray
    return _unit_of(array.data) if is_wrapped else None


def _read_part(name: str, given: Any, meaning: Meaning, seen: list[Any], listed: bool) -> Reading:
    is_buffer = isinstance(given, str | bytes | bytearray | memoryview | range)
    if isinstance(given, Sequence) and not is_buffer and not hasattr(given, "__array__"):
        return _read_list(name, list(given), meaning, seen)
    if _is_astropy(given, "nddata", "NDData"):
        array, mask, unit = given.data, given.mask, given.unit
    else:
        array = np.asanyarray(given)  # which keeps the mask that an __array__ method gives
        mask, unit = _mask_of(array), _unit_of(array)
    values, _, narrow = read(name, np.asarray(array), meaning)
    if unit is not None:
        if listed and values.ndim == 0:
            # As in NumPy, a lone ratio in a list is reduced, and no lone unit is just dropped.
            meaning = meaning._replace(units=meaning.units or ("",), strict=bool(meaning.units))
        values = _converted(name, values, unit, meaning, seen)
    if mask is None or not np.any(mask):
        return values, None, narrow
    return values, np.broadcast_to(np.asarray(mask, bool), values.shape), narrow


def _read_list(name: str, given: list[Any], meaning: Meaning, seen: list[Any]) -> Reading:
    if _is_bare_list(given):
        return read(name, given, meaning)
    parts = [_read_part(name, part, meaning, seen, listed=True) for part in given]
    values, _, _ = read(name, [part for part, _, _ in parts], OWN_UNIT)
    masked = {place: mask for place, (_, mask, _) in enumerate(parts) if mask is not None}
    whole = np.zeros(values.shape, bool) if masked else None
    if whole is not None:
        whole[list(masked)] = list(masked.values())
    return values, whole, any(narrow for _, _, narrow in parts)


def _converted(name: str, values: Array, unit: Any, meaning: Meaning, seen: list[Any]) -> Array:
    for target in (*meaning.units, *(() if meaning.strict else seen)):
        if unit.is_equivalent(target):
            return np.asarray(unit.to(target, values))
    if meaning.strict:
        wanted = "an angle" if "rad" in meaning.units else "a pure number, or a ratio of like units"
        raise TypeError(f"zernix: {name} has the unit '{unit}' but must be {wanted}")
    seen.append(unit)
    return values
