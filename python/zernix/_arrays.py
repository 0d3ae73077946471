"""From whatever NumPy users hold to the arrays that the library reads and writes."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zernix._inputs import ONLY_NUMBER, OWN_UNIT, Meaning, read, unmask
from zernix._inputs import Array as Array
from zernix._scalars import whole

Modes = NDArray[np.intc]
Order = Literal["C", "F"]
Shape = tuple[int, ...]

_DOUBLE = np.dtype(np.float64)

FOR_A_STACK = "; for a stack, use synthesize_each, adjoint_each or a Fitter's fit_each"


def flat(name: str, array: Array, advice: str = "") -> Array:
    if array.ndim != 1 and sum(side != 1 for side in array.shape) > 1:
        raise ValueError(f"zernix: {name} has shape {array.shape} but must be a vector{advice}")
    return array.reshape(-1)


def is_plain_vector(given: Any) -> bool:
    """Whether the library can read it as it is. Small calls save most of their time by asking."""
    return (
        type(given) is np.ndarray
        and given.ndim == 1
        and given.dtype is _DOUBLE
        and given.flags.aligned
    )


def vector(name: str, given: ArrayLike, meaning: Meaning = OWN_UNIT, advice: str = "") -> Array:
    """Masked entries are NaN."""
    if is_plain_vector(given):
        return cast("Array", given)
    values, mask, _ = read(name, given, meaning)
    return flat(name, values if mask is None else np.where(mask, np.nan, values), advice)


def wholes(name: str, given: Any) -> NDArray[np.int64]:
    """Indices, in any shape. An array of booleans is a mask, and so is refused."""
    if not isinstance(given, Sequence) and np.ndim(given) == 0:
        return np.array(whole(name, given, 63), np.int64)
    values, mask, _ = read(name, given, ONLY_NUMBER)
    is_whole = (abs(values) < 2**53) & (values == np.round(values))
    if mask is not None or not is_whole.all() or np.asarray(given).dtype == np.bool_:
        raise TypeError(f"zernix: {name} must hold whole numbers, none of them masked")
    return values.astype(np.int64)


def mode_table(given: ArrayLike, width: int) -> Modes:
    """A copy that cannot be changed."""
    array = np.asarray(given)
    if array.shape == (0,):
        array = np.empty((0, width), np.intc)
    if array.dtype.kind not in "iu":
        raise TypeError(f"zernix: the modes have type {array.dtype} but must be integers")
    if array.ndim != 2 or array.shape[1] != width:
        raise ValueError(f"zernix: the modes have shape {array.shape} but must be (count, {width})")
    table = np.array(array, np.intc, order="C")
    if not np.array_equal(table, array):
        raise ValueError("zernix: a mode's numbers are far past the highest degree")
    table.flags.writeable = False
    return table


def filled(
    write: Callable[..., None],
    outs: Sequence[Array | None],
    shape: Shape,
    layout: tuple[int, int],
    order: Order,
    inputs: Sequence[Array],
    storage: Order = "F",
) -> list[Array]:
    """Has write(*views) fill each result, which has `shape` and is seen as `layout` in `order`.

    A destination is written directly, unless its strides forbid that or it overlaps an input.
    """
    if len(outs) == 1 and outs[0] is None:
        result = np.empty(layout, _DOUBLE, storage)
        write(result)
        return [result if shape == layout else result.reshape(shape, order=order)[()]]
    views = []
    for out in outs:
        view = None if out is None else _view_of(out, shape, layout, order, inputs)
        views.append(np.empty(layout, order=storage) if view is None else view)
    write(*views)
    results = []
    for out, view in zip(outs, views, strict=True):
        if out is None:
            results.append(view.reshape(shape, order=order)[()])
            continue
        bare = np.asarray(out)
        if not np.may_share_memory(view, bare):
            bare[...] = view.reshape(shape, order=order)
        if bare is not out:
            unmask(out)
        results.append(out)
    return results


def check_out(out: object, shape: Shape, dtype: np.dtype[Any]) -> None:
    if not isinstance(out, np.ndarray) or out.dtype != dtype:
        raise TypeError(f"zernix: out must be an array of {dtype}")
    if out.shape != shape:
        raise ValueError(f"zernix: out has shape {out.shape} but must have {shape}")
    if not out.flags.writeable:
        raise ValueError("zernix: out is read-only")


def _view_of(
    out: Array, shape: Shape, layout: tuple[int, int], order: Order, inputs: Sequence[Array]
) -> Array | None:
    check_out(out, shape, _DOUBLE)
    bare = np.asarray(out)
    if not bare.flags.aligned or any(np.may_share_memory(bare, other) for other in inputs):
        return None
    return bare.reshape(layout, order=order)
