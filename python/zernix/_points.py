"""Where a plan is evaluated."""

from __future__ import annotations

import copyreg
import math
from collections.abc import Sequence
from typing import Any, SupportsIndex, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zernix import _core
from zernix._arrays import FOR_A_STACK, Array, Order, Shape, flat, is_plain_vector, wholes
from zernix._copies import Attribute, reduced, state_of
from zernix._inputs import ANGLE, NUMBER, OWN_UNIT, Mask, read
from zernix._scalars import INTEGERS, real, whole
from zernix._stacks import Frame

Place = int | np.integer[Any]
Places = NDArray[np.integer[Any]] | Sequence[SupportsIndex]

_MEANINGS = {
    "rho": (NUMBER,),
    "cartesian_points": (NUMBER, NUMBER),
    "polar_points": (NUMBER, ANGLE),
    "polar_grid": (NUMBER, ANGLE),
    "toroidal_points": (NUMBER, ANGLE, ANGLE),
    "toroidal_grid": (NUMBER, ANGLE, ANGLE),
}


class Points:
    """Points for a plan's verbs. Values at them have their `shape`."""

    _from_floats = False  # for pickles that lack it

    def __init__(
        self, kind: str, axes: list[Array], shape: Shape, order: Order, from_floats: bool = False
    ) -> None:
        self.shape = shape
        self._kind = kind
        self._axes = axes
        self._order = order  # in which the library numbers them
        self._from_floats = from_floats  # whether fits allow for the rounding of float32
        is_image = kind in ("polar_grid", "PixelGrid")
        self._layout = (shape[0], shape[1]) if is_image else (math.prod(shape), 1)

    def _for_core(self) -> _core.Points:
        return _core.Points(self._kind, self._axes, self._from_floats)

    def _frame(self) -> Frame:
        return Frame(self.shape, self._layout, self._order)

    def _kept(self) -> Points:
        """The same points, whatever becomes of the caller's arrays."""
        axes = [axis.copy() for axis in self._axes]
        return Points(self._kind, axes, self.shape, self._order, self._from_floats)

    def _per_point(
        self, name: str, given: ArrayLike, masked: float, seen: list[Any] | None = None
    ) -> tuple[Array, Mask | None]:
        """The values and their mask, in the library's layout."""
        values, mask, _ = read(name, given, OWN_UNIT, seen)
        if values.shape not in (self.shape, ()):
            raise ValueError(
                f"zernix: {name} has shape {values.shape} but must have the points', {self.shape}"
                + (FOR_A_STACK if values.ndim > len(self.shape) else "")
            )
        if mask is not None:
            values = np.where(mask, masked, values)
            mask = np.broadcast_to(mask, self.shape).reshape(self._layout, order=self._order)
        if values.shape != self.shape:
            values = np.broadcast_to(values, self.shape)
        return values.reshape(self._layout, order=self._order), mask

    def _without(self, mask: Mask, data: tuple[Array, ...]) -> tuple[Points, tuple[Array, ...]]:
        """Leaves out the coordinates that only masked values have: 0 times NaN would be NaN."""
        if not self._axes:
            return self, data
        sides = self.shape if self._kind.endswith("_grid") else (mask.size,)
        used, places = ~mask.reshape(sides, order="F"), range(len(sides))
        keep = [used.any(axis=tuple(j for j in places if j != i)) for i in places]
        kept = [values.reshape(sides, order="F")[np.ix_(*keep)] for values in data]
        axes = [axis[keep[i % len(keep)]] for i, axis in enumerate(self._axes)]
        rest = Points(self._kind, axes, kept[0].shape, "F")
        return rest, tuple(values.reshape(rest._layout, order="F") for values in kept)

    def __reduce__(self) -> str | tuple[Any, ...]:
        """As a public call, to which float32 axes say that fits must allow for their rounding."""
        if type(self) is not Points or self._kind not in _MAKERS:
            return copyreg.__newobj__, (type(self),), state_of(self)  # type: ignore[attr-defined]
        own = {"shape", "_kind", "_axes", "_order", "_from_floats", "_layout"}
        axes: list[Any] = list(self._axes)
        if not self._kind.endswith("_grid"):
            axes = [axis.reshape(self.shape, order=self._order) for axis in axes]
        if self._from_floats:
            with np.errstate(over="ignore"):
                pairs = [(axis.astype(np.float32), axis) for axis in axes]
            axes = [a if np.array_equal(a, b, equal_nan=True) else b for a, b in pairs]
            if all(axis.dtype == np.float64 for axis in axes):  # as after a change of unit
                own.remove("_from_floats")
        others = {name: value for name, value in vars(self).items() if name not in own}
        return _MAKERS[self._kind], tuple(axes), others or None


def _read_axes(name: str, kind: str, axes: tuple[ArrayLike, ...]) -> tuple[list[Array], bool]:
    """Also whether any came in floats, which as in C++ counts for all."""
    arrays, from_floats = [], False
    for place, meaning in enumerate(_MEANINGS[kind]):
        values, mask, narrow = read(name, axes[place], meaning)
        arrays.append(values if mask is None else np.where(mask, np.nan, values))
        from_floats |= narrow
    return arrays, from_floats


def scattered(kind: str, *coordinates: Any) -> Points:
    for axis in coordinates:
        if not is_plain_vector(axis) or len(axis) != len(coordinates[0]):
            break
    else:
        return Points(kind, list(coordinates), coordinates[0].shape, "C")
    arrays, from_floats = _read_axes("a coordinate", kind, coordinates)
    if any(array.shape != arrays[0].shape for array in arrays):
        shape = np.broadcast_shapes(*(array.shape for array in arrays))
        arrays = [np.broadcast_to(array, shape) for array in arrays]
    order: Order = "F" if any(array.flags.fnc for array in arrays) else "C"
    axes = [array.reshape(-1, order=order) for array in arrays]
    return Points(kind, axes, arrays[0].shape, order, from_floats)


def _tensor(kind: str, *coordinates: ArrayLike) -> Points:
    arrays, from_floats = _read_axes("a grid's axis", kind, coordinates)
    axes = [flat("a grid's axis", array) for array in arrays]
    return Points(kind, axes, tuple(map(len, axes)), "F", from_floats)


def cartesian_points(x: ArrayLike, y: ArrayLike) -> Points:
    """Scattered points on the disc.

    Args:
        x, y: in units of the aperture's radius. They broadcast.

    Returns:
        Points of that shape.

    >>> zx.cartesian_points([0.1, 0.2, 0.3], [[0], [0.5]]).shape
    (2, 3)
    """
    return scattered("cartesian_points", x, y)


def polar_points(rho: ArrayLike, theta: ArrayLike) -> Points:
    """Scattered points on the disc, by radius and angle.

    Args:
        rho: in units of the aperture's radius.
        theta: in radians, counter-clockwise from +x. It broadcasts with rho.

    Returns:
        Points of that shape.

    >>> zx.polar_points(1, [0, np.pi]).shape
    (2,)
    """
    return scattered("polar_points", rho, theta)


def toroidal_points(rho: ArrayLike, theta: ArrayLike, zeta: ArrayLike) -> Points:
    """Scattered points in a torus.

    Args:
        rho, theta, zeta: the angles are in radians. They broadcast.

    Returns:
        Points of that shape.

    >>> zx.toroidal_points(0.5, [0, 1, 2], 0).shape
    (3,)
    """
    return scattered("toroidal_points", rho, theta, zeta)


def polar_grid(rho: ArrayLike, theta: ArrayLike) -> Points:
    """Every (rho[a], theta[b]). Sums here are far faster than at scattered points.

    Args:
        rho, theta: vectors; theta is in radians.

    Returns:
        Points of shape (len(rho), len(theta)).

    >>> zx.polar_grid([0.5, 1], [0, 1, 2]).shape
    (2, 3)
    """
    return _tensor("polar_grid", rho, theta)


def toroidal_grid(rho: ArrayLike, theta: ArrayLike, zeta: ArrayLike) -> Points:
    """Every (rho[a], theta[b], zeta[c]).

    Args:
        rho, theta, zeta: vectors; the angles are in radians.

    Returns:
        Points of shape (len(rho), len(theta), len(zeta)).

    >>> zx.toroidal_grid([0.5, 1], [0, 1, 2], [0]).shape
    (2, 3, 1)
    """
    return _tensor("toroidal_grid", rho, theta, zeta)


_MAKERS = {
    make.__name__: make
    for make in (cartesian_points, polar_points, toroidal_points, polar_grid, toroidal_grid)
}


class PixelGrid(Points):
    """The pixels of an image, with a circular aperture. Lengths are in pixels.

    Args:
        rows, columns: the image's shape.
        centre_row, centre_column, radius: by default the largest circle about the middle.
        fill: what pixels outside get. `adjoint` and `fit` ignore them.
        y_up: whether y rises towards row 0. x runs along a row.
        keep_outside: whether every pixel counts as inside.
        obscuration: pixels within this share of the radius are outside too.

    >>> zx.PixelGrid(3, 5).x([1, 2, 3]).tolist()
    [-1.0, 0.0, 1.0]
    """

    _OPTIONS = ("centre_row", "centre_column", "radius", "fill", "y_up", "keep_outside")
    _OWN = (
        *_OPTIONS,
        *("rows", "columns", "shape"),
        *("_grid", "_kind", "_axes", "_order", "_from_floats", "_layout"),
    )

    def __init__(
        self,
        rows: SupportsIndex,
        columns: SupportsIndex,
        *,
        centre_row: float | None = None,
        centre_column: float | None = None,
        radius: float | None = None,
        fill: float = 0.0,
        y_up: bool = True,
        keep_outside: bool = False,
        obscuration: float = 0.0,
    ) -> None:
        shape = whole("rows", rows, 63), whole("columns", columns, 63)
        self._grid = _core.PixelGrid(
            *shape,
            None if centre_row is None else real("centre_row", centre_row),
            None if centre_column is None else real("centre_column", centre_column),
            None if radius is None else real("radius", radius),
            real("fill", fill),
            bool(y_up),
            bool(keep_outside),
            real("obscuration", obscuration),
        )
        super().__init__("PixelGrid", [], shape, "F")
        self.rows, self.columns = self.shape
        self.centre_row, self.centre_column, self.radius = self._grid.circle()
        self.fill, self.y_up, self.keep_outside = fill, y_up, keep_outside

    @Attribute
    def obscuration(self) -> float:
        """As given."""
        return self._grid.obscuration()

    @Attribute
    def mask(self) -> Mask:
        """A new image, which is True at the pixels inside."""
        return self._grid.mask()

    @overload
    def x(self, column: Place) -> float: ...
    @overload
    def x(self, column: Places) -> Array: ...
    def x(self, column: Any) -> Any:
        """The x of a column's pixels, or of each in an array of columns."""
        if isinstance(column, INTEGERS):
            return self._grid.x(whole("column", column, 63))
        return _at_places(self._grid.x, wholes("column", column))

    @overload
    def y(self, row: Place) -> float: ...
    @overload
    def y(self, row: Places) -> Array: ...
    def y(self, row: Any) -> Any:
        """The y of a row's pixels, or of each in an array of rows."""
        if isinstance(row, INTEGERS):
            return self._grid.y(whole("row", row, 63))
        return _at_places(self._grid.y, wholes("row", row))

    @overload
    def contains(self, row: Place, column: Place) -> bool: ...
    @overload
    def contains(self, row: Places, column: Place | Places) -> Mask: ...
    @overload
    def contains(self, row: Place, column: Places) -> Mask: ...
    def contains(self, row: Any, column: Any) -> Any:
        """Whether the pixel is inside. Arrays of rows and columns broadcast."""
        if isinstance(row, INTEGERS) and isinstance(column, INTEGERS):
            return self._grid.contains(whole("row", row, 63), whole("column", column, 63))
        places = np.broadcast_arrays(wholes("row", row), wholes("column", column))
        return _at_places(self._grid.contains, *places)

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self):
            raise AttributeError(f"zernix: a PixelGrid's {name} is fixed; build another")
        super().__setattr__(name, value)

    def _for_core(self) -> _core.Points:
        return _core.Points(self._grid)

    def _kept(self) -> Points:
        return self

    def _options(self) -> dict[str, Any]:
        options = {name: getattr(self, name) for name in PixelGrid._OPTIONS}
        if obscuration := self._grid.obscuration():  # a subclass need not know of it
            options["obscuration"] = obscuration
        return options

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, PixelGrid, self.shape, PixelGrid._options(self), PixelGrid._OWN)


def _at_places(call: Any, *places: NDArray[np.int64]) -> Any:
    found = call(*(each.flatten() for each in places))
    return found.reshape(places[0].shape) if places[0].ndim else found.item()
