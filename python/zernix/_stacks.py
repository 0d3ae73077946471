"""Stacks of frames, whose leading axes count them, on their way to the library's loop."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from zernix._arrays import Order, Shape, check_out
from zernix._inputs import OWN_UNIT, read, unmask

Floats = NDArray[np.floating[Any]]

_TYPES = (np.dtype(np.float64), np.dtype(np.float32))
_BLOCK = 1 << 17  # numbers at a time, of a stack that the library cannot take as it lies


class Frame(NamedTuple):
    """Its shape, which the library sees as `layout`, in `order`."""

    shape: Shape
    layout: tuple[int, int]
    order: Order = "C"


def each(
    name: str,
    stacks: Sequence[Any],
    given: Frame,
    wanted: Frame,
    run: Callable[[list[Floats], Floats], None],
    dtype: DTypeLike | None,
    out: Floats | None,
    masked: float = np.nan,
    mend: Callable[..., Any] | None = None,
) -> Floats:
    """Has run(inputs, result) fill the result; all are frames x layout.

    Masked entries become `masked`. A frame that has some, and comes out NaN, is mend(*frames).
    """
    seen: list[Any] = []
    are_arrays = all(isinstance(stack, np.ndarray) for stack in stacks)
    arrays = [stack if are_arrays else _array_of(name, stack, seen) for stack in stacks]
    lead = _leading_shape(name, arrays, given.shape)
    result = _result(lead, wanted, dtype, out, arrays)
    target = np.asarray(result)
    direct = [_as_it_lies(array, lead, given) for array in arrays]
    whole = _as_it_lies(target, lead, wanted)
    if whole is not None and all(view is not None for view in direct):
        run([view for view in direct if view is not None], whole)
    else:
        count, size = math.prod(lead), max(math.prod(given.shape), math.prod(wanted.shape), 1)
        step = max(_BLOCK // size, 1)
        for first in range(0, max(count, 1), step):  # an empty stack's type is checked too
            numbers = np.arange(first, min(first + step, count))
            block = np.unravel_index(numbers, lead) if lead else (np.newaxis,)
            parts = [read(name, array[block], OWN_UNIT, seen)[:2] for array in arrays]
            target[block] = _of_block(parts, given, wanted, run, masked, mend)
    if out is None:
        return result
    if result is not out:
        np.asarray(out)[...] = result
    unmask(out)
    return out


def _array_of(name: str, stack: Any, seen: list[Any]) -> Any:
    """What is no array of NumPy's is read whole, unless it only wraps one."""
    if hasattr(stack, "__array__") and not any(hasattr(stack, it) for it in ("mask", "unit")):
        return np.asanyarray(stack)
    values, mask, _ = read(name, stack, OWN_UNIT, seen)
    return values if mask is None else np.ma.array(values, mask=mask)


def _leading_shape(name: str, arrays: Sequence[Any], frame: Shape) -> Shape:
    shape: Shape = arrays[0].shape
    lead = shape[: max(len(shape) - len(frame), 0)]
    for array in arrays:
        if array.shape != (*lead, *frame):
            ending = f"end in {frame}" if array is arrays[0] else f"be the first's, {shape}"
            raise ValueError(f"zernix: {name} has shape {array.shape} but that must {ending}")
    return lead


def _result(
    lead: Shape, frame: Frame, dtype: DTypeLike | None, out: Floats | None, inputs: Sequence[Any]
) -> Floats:
    """`out` itself, unless it overlaps an input."""
    kind = np.dtype(getattr(out, "dtype", np.float64) if dtype is None else dtype)
    if kind not in _TYPES:
        raise TypeError(f"zernix: the result's type is {kind} but must be float64 or float32")
    if out is not None:
        check_out(out, (*lead, *frame.shape), kind)
        if not any(np.may_share_memory(out, array) for array in inputs):
            return out
    if frame.order == "C" or frame.shape == frame.layout:
        return np.empty((*lead, *frame.shape), kind)
    return _turned(np.empty((*lead, *frame.shape[::-1]), kind), len(lead))


def _turned(array: Floats, leading: int) -> Floats:
    """With a frame's axes in reverse."""
    return array.transpose(*range(leading), *range(array.ndim - 1, leading - 1, -1))


def _merge(shape: Shape, strides: Shape) -> bool:
    """Whether these axes make one, with no copy."""
    axes = [(side, stride) for side, stride in zip(shape, strides, strict=True) if side != 1]
    return all(a[1] == b[0] * b[1] for a, b in zip(axes, axes[1:], strict=False))


def _as_it_lies(array: Any, lead: Shape, frame: Frame) -> Floats | None:
    """The array as frames x layout, if the library can take that without a copy."""
    is_bare = type(array) in (np.ndarray, np.memmap)
    if not is_bare or array.dtype not in _TYPES or not array.flags.aligned:
        return None
    split, has_layout = len(lead), frame.shape == frame.layout
    own: Floats = array if has_layout or frame.order == "C" else _turned(array, split)
    if not _merge(lead, own.strides[:split]):
        return None
    if not has_layout and not _merge(own.shape[split:], own.strides[split:]):
        return None
    return own.reshape(math.prod(lead), *frame.layout)


def _of_block(
    parts: Sequence[tuple[Any, Any]],
    given: Frame,
    wanted: Frame,
    run: Callable[[list[Floats], Floats], None],
    masked: float,
    mend: Callable[..., Any] | None,
) -> Floats:
    """The results for a few frames, from each input's values and mask."""
    count = len(parts[0][0])
    inputs = [values if mask is None else np.where(mask, masked, values) for values, mask in parts]
    result = np.empty((count, *wanted.layout))
    run([values.reshape((count, *given.layout), order=given.order) for values in inputs], result)
    result = result.reshape((count, *wanted.shape), order=wanted.order)
    masks = [mask for _, mask in parts if mask is not None]
    if mend is not None and masks:
        for frame in np.flatnonzero(np.isnan(result).any(axis=1)):
            if any(mask[frame].any() for mask in masks):
                own = (np.ma.array(values, mask=mask)[frame] for values, mask in parts)
                result[frame] = mend(*own)
    return result
