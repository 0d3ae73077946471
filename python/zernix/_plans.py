"""The three plans, and Series."""

import math
import operator
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar, Generic, Literal, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from zernix import _core
from zernix._arrays import Array, Modes, filled, mode_table, vector
from zernix._copies import reduced
from zernix._points import PixelGrid, Points, scattered

Algorithm = Literal["automatic", "scan", "per_mode"]
Derivative = int | Sequence[int]
Where = TypeVar("Where")


class Plan(Generic[Where]):
    """A list of modes, prepared for evaluation. It may be shared by threads, and pickled.

    `derivative` is an order on a Radial, up to 4. Otherwise it has an order for each of the points'
    coordinates, such as (1, 0), which add up to at most 1.
    """

    _dimensions: ClassVar[int]
    _plan: "_core._Plan"
    _options: dict[str, Any]
    _modes: Modes

    @property
    def modes(self) -> Modes:
        """As given, with a row for each."""
        return self._modes

    @property
    def size(self) -> int:
        """The number of modes."""
        return len(self._modes)

    def matrix(
        self, points: Where, *, derivative: Derivative = 0, out: Array | None = None
    ) -> Array:
        """Each mode at each point: the points' shape, with one more axis for the modes."""
        at, place = self._points(points), self._place_of(derivative)
        write = partial(self._plan.matrix, at._for_core(), place)
        layout = (math.prod(at.shape), self.size)
        return filled(write, [out], (*at.shape, self.size), layout, at._order, at._axes)[0]

    def synthesize(
        self,
        coefficients: ArrayLike,
        points: Where,
        *,
        derivative: Derivative = 0,
        out: Array | None = None,
    ) -> Array:
        """matrix @ coefficients, without the matrix."""
        at, place = self._points(points), self._place_of(derivative)
        terms = vector("coefficients", coefficients)
        return _values(
            partial(self._plan.synthesize, terms, at._for_core(), place), [out], at, terms
        )[0]

    def adjoint(
        self,
        values: ArrayLike,
        points: Where,
        *,
        derivative: Derivative = 0,
        out: Array | None = None,
    ) -> Array:
        """The sum over the points of each mode times the values. Masked values are left out."""
        at, place = self._points(points), self._place_of(derivative)
        data, mask = at._per_point("values", values, 0)
        if mask is not None:
            at, data = at._without(mask, data)
        write = partial(self._plan.adjoint, data, at._for_core(), place)
        return filled(write, [out], (self.size,), (self.size, 1), "C", [data, *at._axes])[0]

    def synthesize_up_to(
        self,
        order: int,
        coefficients: ArrayLike,
        points: Where,
        *,
        out: Sequence[Array] | None = None,
    ) -> tuple[Array, ...]:
        """The sum and all its derivatives up to the order: at most 2, or 4 on a Radial.

        They come lowest first, such as (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2).
        """
        highest = 4 if self._dimensions == 1 else 2
        if not 0 <= operator.index(order) <= highest:
            raise ValueError(f"zernix: the order is {order} but in Python must be 0 to {highest}")
        count = math.comb(order + self._dimensions, order)
        outs: list[Array | None] = [None] * count if out is None else list(out)
        if len(outs) != count:
            raise ValueError(f"zernix: out has {len(outs)} arrays but must have {count}")
        at, terms = self._points(points), vector("coefficients", coefficients)

        def write(*views: Array) -> None:
            if order > 0 and self._dimensions > 1:
                self._plan.synthesize_up_to(terms, at._for_core(), order, views)
                return
            for place, view in enumerate(views):
                self._plan.synthesize(terms, at._for_core(), place, view)

        return tuple(_values(write, outs, at, terms))

    def _points(self, points: Any) -> Points:
        if isinstance(points, Points):
            return points
        if self._dimensions == 1:
            return scattered("rho", points)
        example = "cartesian_points(x, y)" if self._dimensions == 2 else "toroidal_points(...)"
        raise TypeError(
            f"zernix: the points are a {type(points).__name__}: give {example} or a grid"
        )

    def _place_of(self, derivative: Derivative) -> int:
        """Among those of synthesize_up_to."""
        if type(derivative) is int and derivative == 0:
            return 0
        orders = [operator.index(order) for order in np.atleast_1d(derivative)]
        if self._dimensions == 1 and len(orders) == 1 and 0 <= orders[0] <= 4:
            return orders[0]
        if self._dimensions == 1:
            raise ValueError(f"zernix: derivative is {derivative} but in Python must be 0 to 4")
        if any(orders) and len(orders) != self._dimensions:
            raise ValueError(
                f"zernix: derivative is {derivative} but must have {self._dimensions} orders"
            )
        if min(orders, default=0) < 0 or sum(orders) > 1:
            raise ValueError(
                f"zernix: derivative is {derivative} but in Python its order must be 0 or 1; "
                "synthesize_up_to gives order 2"
            )
        return orders.index(1) + 1 if any(orders) else 0

    def __reduce__(self) -> tuple[Any, ...]:
        base = next(kind for kind in (Radial, Basis, FourierZernike) if isinstance(self, kind))
        own = ("_modes", "_plan", "_options")
        return reduced(self, base, (self._modes,), self._options, own, may_construct=True)

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self._options.items())
        return f"{type(self).__name__}(<{self.size} modes>{options})"


def _values(write: Any, outs: Sequence[Array | None], at: Points, terms: Array) -> list[Array]:
    """An image is stored by rows, as NumPy's are."""
    inputs = [terms, *at._axes]
    return filled(
        write,
        outs,
        at.shape,
        at._layout,
        at._order,
        inputs,
        "C" if isinstance(at, PixelGrid) else "F",
    )


class Radial(Plan[ArrayLike]):
    """The radial polynomials of pairs (n, m). Its points are values of rho."""

    _dimensions = 1

    def __init__(self, modes: ArrayLike, *, algorithm: Algorithm = "automatic") -> None:
        self._modes = mode_table(modes, 2)
        self._plan = _core.Radial(self._modes, algorithm)
        self._options = {"algorithm": algorithm}


class Basis(Plan[Points]):
    """Zernike polynomials of pairs (n, m), on a disc or, with an obscuration, an annulus.

    m >= 0 is a cosine, and m < 0 a sine. The norm is "peak", for 1 at the rim, or "rms".
    """

    _dimensions = 2

    def __init__(
        self,
        modes: ArrayLike,
        norm: Literal["peak", "rms"],
        *,
        obscuration: float = 0.0,
        algorithm: Algorithm = "automatic",
    ) -> None:
        self._modes = mode_table(modes, 2)
        self._plan = _core.Basis(self._modes, norm, obscuration, algorithm)
        self._options = {"norm": norm, "obscuration": float(obscuration), "algorithm": algorithm}

    @property
    def norm(self) -> str:
        """As given."""
        return str(self._options["norm"])

    @property
    def obscuration(self) -> float:
        """The inner radius of the aperture."""
        return float(self._options["obscuration"])


class FourierZernike(Plan[Points]):
    """The modes (l, m, n) of a torus, unnormalised as in ZERNIPAX and DESC."""

    _dimensions = 3

    def __init__(
        self, modes: ArrayLike, field_periods: int = 1, *, algorithm: Algorithm = "automatic"
    ) -> None:
        self._modes = mode_table(modes, 3)
        self._plan = _core.FourierZernike(self._modes, field_periods, algorithm)
        self._options = {"field_periods": int(field_periods), "algorithm": algorithm}

    @property
    def field_periods(self) -> int:
        """How often the field repeats in one turn of zeta."""
        return int(self._options["field_periods"])


def core_of(plan: object, *kinds: type[Plan[Any]]) -> "_core._Plan":
    if not isinstance(plan, kinds):
        names = " or ".join(kind.__name__ for kind in kinds)
        raise TypeError(f"zernix: this call takes a {names}, not a {type(plan).__name__}")
    return plan._plan


class Series(_core.Series):
    """A sum with fixed coefficients, for points that come one at a time.

    Call it with rho; with x and y; or with rho, theta and zeta. `up_to(1, ...)` adds the gradient.
    """

    def __init__(self, plan: Plan[Any], coefficients: ArrayLike) -> None:
        self._plan = plan
        self._coefficients = vector("coefficients", coefficients).copy()
        super().__init__(core_of(plan, Radial, Basis, FourierZernike), self._coefficients)

    def _at_arrays(self, order: int, coordinates: tuple[ArrayLike, ...]) -> tuple[Array, ...]:
        dimensions = self._plan._dimensions
        if len(coordinates) != dimensions:
            raise TypeError(
                f"zernix: this series takes {dimensions} coordinates, not {len(coordinates)}"
            )
        kind = ("rho", "cartesian_points", "toroidal_points")[dimensions - 1]
        return self._plan.synthesize_up_to(order, self._coefficients, scattered(kind, *coordinates))

    def __reduce__(self) -> tuple[Any, ...]:
        arguments = self._plan, self._coefficients
        return reduced(self, Series, arguments, {}, ("_plan", "_coefficients"))
