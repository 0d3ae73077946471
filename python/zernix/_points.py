"""Where a plan is evaluated."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zernix import _core
from zernix._arrays import FOR_A_STACK, Array, Order, Shape, flat, is_plain_vector
from zernix._copies import Attribute, reduced
from zernix._inputs import ANGLE, NUMBER, OWN_UNIT, Mask, read
from zernix._stacks import Frame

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

    def _kept(self) -> "Points":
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

    def _without(self, mask: Mask, data: tuple[Array, ...]) -> tuple["Points", tuple[Array, ...]]:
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
    """Points in units of the aperture's radius. x and y broadcast."""
    return scattered("cartesian_points", x, y)


def polar_points(rho: ArrayLike, theta: ArrayLike) -> Points:
    """theta is in radians, counter-clockwise from +x. They broadcast."""
    return scattered("polar_points", rho, theta)


def toroidal_points(rho: ArrayLike, theta: ArrayLike, zeta: ArrayLike) -> Points:
    """Both angles are in radians. They broadcast."""
    return scattered("toroidal_points", rho, theta, zeta)


def polar_grid(rho: ArrayLike, theta: ArrayLike) -> Points:
    """Every (rho[a], theta[b]), at [a, b]. Sums here are far faster than at scattered points."""
    return _tensor("polar_grid", rho, theta)


def toroidal_grid(rho: ArrayLike, theta: ArrayLike, zeta: ArrayLike) -> Points:
    """Every (rho[a], theta[b], zeta[c]), at [a, b, c]."""
    return _tensor("toroidal_grid", rho, theta, zeta)


class PixelGrid(Points):
    """The pixels of an image, with a circular aperture: by default the largest about its middle.

    Lengths are in pixels. x runs along a row, and y rises towards row 0 if `y_up`. Pixels outside
    the circle get `fill` and are ignored by `adjoint` and `fit`, unless `keep_outside`. So do those
    within `obscuration` times the radius.
    """

    _OPTIONS = ("centre_row", "centre_column", "radius", "fill", "y_up", "keep_outside")
    _OWN = (
        *_OPTIONS,
        *("rows", "columns", "shape"),
        *("_grid", "_kind", "_axes", "_order", "_from_floats", "_layout"),
    )

    def __init__(
        self,
        rows: int,
        columns: int,
        *,
        centre_row: float | None = None,
        centre_column: float | None = None,
        radius: float | None = None,
        fill: float = 0.0,
        y_up: bool = True,
        keep_outside: bool = False,
        obscuration: float = 0.0,
    ) -> None:
        self._grid = _core.PixelGrid(
            rows,
            columns,
            centre_row,
            centre_column,
            radius,
            fill,
            bool(y_up),
            bool(keep_outside),
            obscuration,
        )
        super().__init__("PixelGrid", [], (int(rows), int(columns)), "F")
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

    def x(self, column: int) -> float:
        """The x of a column's pixels."""
        return self._grid.x(column)

    def y(self, row: int) -> float:
        """The y of a row's pixels."""
        return self._grid.y(row)

    def contains(self, row: int, column: int) -> bool:
        """Whether the pixel is inside."""
        return self._grid.contains(row, column)

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self):
            raise AttributeError(f"zernix: a PixelGrid's {name} is fixed; build another")
        super().__setattr__(name, value)

    def _for_core(self) -> _core.Points:
        return _core.Points(self._grid)

    def _kept(self) -> Points:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        options = {name: getattr(self, name) for name in PixelGrid._OPTIONS}
        if obscuration := self._grid.obscuration():  # a subclass need not know of it
            options["obscuration"] = obscuration
        return reduced(self, PixelGrid, self.shape, options, PixelGrid._OWN)
