"""The three plans, and Series."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, ClassVar, Generic, Literal, SupportsIndex, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from zernix import _core
from zernix._arrays import (
    FOR_A_STACK,
    Array,
    Modes,
    Order,
    filled,
    is_plain_vector,
    mode_table,
    vector,
)
from zernix._copies import Attribute, reduced
from zernix._orders import Derivative, Orders, one_each, orders_of, orders_up_to
from zernix._points import PixelGrid, Points, scattered
from zernix._scalars import real, whole, word
from zernix._stacks import Floats, Frame, each

Algorithm = Literal["automatic", "scan", "per_mode"]
Norm = Literal["peak", "rms"]
Where = TypeVar("Where")

_OWN = {"_modes", "_plan", "_options"}


class Plan(Generic[Where]):
    """A list of modes, prepared for evaluation. It may be shared by threads, and pickled.

    Plans that were built from the same arguments are equal.

    `derivative` has an order for each of the points' coordinates, such as (1, 0), which add up to
    at most 5. On a Radial it is one number. `threads` may serve one call, or all with 0.
    """

    _dimensions: ClassVar[int]
    _plan: _core._Plan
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

    @Attribute
    def threads(self) -> int:
        """As given."""
        return self._plan.threads()

    def matrix(
        self, points: Where, *, derivative: Derivative = 0, out: Array | None = None
    ) -> Array:
        """Each mode at each point.

        Args:
            points: points or a grid; on a Radial, values of rho.
            derivative: an order for each coordinate.
            out: a float64 array for the result.

        Returns:
            The points' shape, with one more axis for the modes.

        >>> zx.Radial([(2, 0)]).matrix([0.5, 1], derivative=1).tolist()
        [[2.0], [4.0]]
        """
        orders = [orders_of(derivative, self._dimensions)]
        if out is None and self._dimensions == 1 and is_plain_vector(points):
            # The general way takes longer than a small matrix does.
            rho: Any = points
            result = np.empty((len(rho), len(self._modes)), order="F")
            self._plan.matrices(_core.Points("rho", [rho], False), orders, [result])
            return result
        return self._matrices(orders, points, [out])[0]

    def synthesize(
        self,
        coefficients: ArrayLike,
        points: Where,
        *,
        derivative: Derivative = 0,
        out: Array | None = None,
    ) -> Array:
        """matrix @ coefficients, without the matrix.

        Args:
            coefficients: shape (modes,).
            points, derivative, out: as for `matrix`.

        Returns:
            The points' shape.

        >>> zx.Radial([(0, 0), (2, 0)]).synthesize([1, 2], [0, 1]).tolist()
        [-1.0, 3.0]
        """
        return self._sums([orders_of(derivative, self._dimensions)], coefficients, points, [out])[0]

    def adjoint(
        self,
        values: ArrayLike,
        points: Where,
        *,
        derivative: Derivative = 0,
        out: Array | None = None,
    ) -> Array:
        """The sum over the points of each mode times the values.

        Args:
            values: the points' shape. Masked ones are left out.
            points, derivative, out: as for `matrix`.

        Returns:
            Shape (modes,).

        >>> zx.Radial([(0, 0), (2, 0)]).adjoint([1, 2], [0, 1]).tolist()
        [3.0, 1.0]
        """
        return self._adjoint([orders_of(derivative, self._dimensions)], [values], points, out)

    def synthesize_each(
        self,
        coefficients: ArrayLike,
        points: Where,
        *,
        derivative: Derivative = 0,
        dtype: DTypeLike | None = None,
        out: Floats | None = None,
    ) -> Floats:
        """`synthesize` for a stack. The arithmetic is in double.

        Args:
            coefficients: shape (..., modes).
            points, derivative: as for `matrix`.
            dtype, out: the result is float32 if either is, and otherwise float64.

        Returns:
            Shape (..., the points' shape).

        >>> zx.Radial([(2, 0)]).synthesize_each([[1], [2]], [0, 1]).tolist()
        [[-1.0, 1.0], [-2.0, 2.0]]
        """
        at, orders = self._points(points), orders_of(derivative, self._dimensions)
        run = partial(self._plan.sums_each, at._for_core(), orders)
        return each("coefficients", [coefficients], self._terms(), at._frame(), run, dtype, out)

    def adjoint_each(
        self,
        values: ArrayLike,
        points: Where,
        *,
        derivative: Derivative = 0,
        dtype: DTypeLike | None = None,
        out: Floats | None = None,
    ) -> Floats:
        """`adjoint` for a stack.

        Args:
            values: shape (..., the points' shape).
            points, derivative, dtype, out: as for `synthesize_each`.

        Returns:
            Shape (..., modes).

        >>> zx.Radial([(2, 0)]).adjoint_each([[1, 2], [3, 0]], [0, 1]).tolist()
        [[1.0], [-3.0]]
        """
        at, orders = self._points(points), orders_of(derivative, self._dimensions)
        run = partial(self._plan.adjoint_each, at._for_core(), orders)

        def alone(frame: ArrayLike) -> Array:
            return self._adjoint([orders], [frame], points, None)

        return each("values", [values], at._frame(), self._terms(), run, dtype, out, 0, alone)

    def matrix_up_to(
        self, order: SupportsIndex, points: Where, *, out: Sequence[Array] | None = None
    ) -> tuple[Array, ...]:
        """The matrices of all derivatives up to an order.

        Args:
            order, points, out: as for `synthesize_up_to`.

        Returns:
            A matrix for each derivative, in that call's order.

        >>> [each.tolist() for each in zx.Radial([(2, 0)]).matrix_up_to(1, 0.5)]
        [[-0.5], [2.0]]
        """
        orders = orders_up_to(order, self._dimensions)
        return tuple(self._matrices(orders, points, _outs(out, orders)))

    def synthesize_up_to(
        self,
        order: SupportsIndex,
        coefficients: ArrayLike,
        points: Where,
        *,
        out: Sequence[Array] | None = None,
    ) -> tuple[Array, ...]:
        """The sum and all its derivatives up to an order, from one pass.

        Args:
            order: at most 5.
            coefficients, points: as for `synthesize`.
            out: an array for each result.

        Returns:
            Arrays of the points' shape, lowest first: (0, 0), (1, 0), (0, 1), (2, 0), (1, 1), ...

        >>> [float(each) for each in zx.Radial([(2, 0)]).synthesize_up_to(2, [1], 0.5)]
        [-0.5, 2.0, 4.0]
        """
        orders = orders_up_to(order, self._dimensions)
        return tuple(self._sums(orders, coefficients, points, _outs(out, orders)))

    def adjoint_up_to(
        self,
        order: SupportsIndex,
        values: Sequence[ArrayLike],
        points: Where,
        *,
        out: Array | None = None,
    ) -> Array:
        """The transpose of `synthesize_up_to`.

        Args:
            order: at most 5.
            values: an array of the points' shape for each derivative.
            points, out: as for `adjoint`.

        Returns:
            Shape (modes,).

        >>> zx.Radial([(2, 0)]).adjoint_up_to(1, [1, 1], 0.5).tolist()
        [1.5]
        """
        orders = orders_up_to(order, self._dimensions)
        return self._adjoint(orders, one_each("values", values, orders), points, out)

    def _terms(self) -> Frame:
        return Frame((self.size,), (self.size, 1))

    def _matrices(
        self, orders: Sequence[Orders], points: Where, outs: Sequence[Array | None]
    ) -> list[Array]:
        at = self._points(points)

        def write(*views: Array) -> None:
            self._plan.matrices(at._for_core(), orders, views)

        layout = (at._layout[0] * at._layout[1], len(self._modes))
        return filled(write, outs, (*at.shape, layout[1]), layout, at._order, at._axes)

    def _sums(
        self,
        orders: Sequence[Orders],
        coefficients: ArrayLike,
        points: Where,
        outs: Sequence[Array | None],
    ) -> list[Array]:
        """An image is stored by rows, as NumPy's are."""
        at, terms = self._points(points), vector("coefficients", coefficients, advice=FOR_A_STACK)

        def write(*views: Array) -> None:
            self._plan.sums(terms, at._for_core(), orders, views)

        storage: Order = "C" if isinstance(at, PixelGrid) else "F"
        return filled(write, outs, at.shape, at._layout, at._order, [terms, *at._axes], storage)

    def _adjoint(
        self,
        orders: Sequence[Orders],
        values: Sequence[ArrayLike],
        points: Where,
        out: Array | None,
    ) -> Array:
        at = self._points(points)
        seen: list[Any] = []
        data, masks = zip(
            *(at._per_point("values", entry, 0, seen) for entry in values), strict=True
        )
        if all(mask is not None for mask in masks):
            at, data = at._without(np.logical_and.reduce(masks), data)

        def write(view: Array) -> None:
            self._plan.adjoint(data, at._for_core(), orders, view)

        return filled(write, [out], (self.size,), (self.size, 1), "C", [*data, *at._axes])[0]

    def _points(self, points: Any) -> Points:
        if isinstance(points, Points):
            return points
        if self._dimensions == 1:
            return scattered("rho", points)
        example = "cartesian_points(x, y)" if self._dimensions == 2 else "toroidal_points(...)"
        raise TypeError(
            f"zernix: the points are a {type(points).__name__}: give {example} or a grid"
        )

    def __eq__(self, other: object) -> bool:
        """Attributes that users have added may tell plans apart, so those equal only themselves."""
        if not isinstance(other, Plan) or _key(self) is None or {*vars(self), *vars(other)} != _OWN:
            return NotImplemented
        return _key(self) == _key(other)

    def __hash__(self) -> int:
        return hash(_key(self) or id(self))

    def __reduce__(self) -> tuple[Any, ...]:
        base = next(kind for kind in (Radial, Basis, FourierZernike) if isinstance(self, kind))
        return reduced(self, base, (self._modes,), self._options, _OWN, may_construct=True)

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self._options.items())
        return f"{type(self).__name__}(<{self.size} modes>{options})"


def _key(plan: Plan[Any]) -> tuple[Any, ...] | None:
    """None for a subclass, which may hold anything more, and so equals only itself."""
    if type(plan) not in (Radial, Basis, FourierZernike):
        return None
    return type(plan), plan._modes.tobytes(), *plan._options.values()


def _outs(out: Iterable[Array] | None, orders: Sequence[Orders]) -> list[Any]:
    return [None] * len(orders) if out is None else one_each("out", out, orders)


def _how(algorithm: Algorithm, threads: SupportsIndex) -> tuple[str, int]:
    return word("algorithm", algorithm), whole("threads", threads)


def _options(algorithm: str, threads: int, **others: Any) -> dict[str, Any]:
    """One thread goes without saying, so a subclass need not know of them."""
    return {**others, "algorithm": algorithm, **({} if threads == 1 else {"threads": threads})}


class Radial(Plan[ArrayLike]):
    """A plan for radial polynomials. Its points are values of rho.

    Args:
        modes: pairs (n, m), of shape (count, 2).
        algorithm: "automatic", "scan" or "per_mode".
        threads: how many may serve one call; 0 is all.

    >>> zx.Radial([(2, 0), (4, 0)]).matrix(0.5).tolist()
    [-0.5, -0.125]
    """

    _dimensions = 1

    def __init__(
        self, modes: ArrayLike, *, algorithm: Algorithm = "automatic", threads: SupportsIndex = 1
    ) -> None:
        self._modes = mode_table(modes, 2)
        how = _how(algorithm, threads)
        self._plan = _core.Radial(self._modes, *how)
        self._options = _options(*how)


class Basis(Plan[Points]):
    """A plan for Zernike polynomials on a disc or an annulus.

    Args:
        modes: pairs (n, m), of shape (count, 2). m >= 0 is a cosine, and m < 0 a sine.
        norm: "peak" for 1 at the rim, or "rms".
        obscuration: the inner radius of an annulus.
        algorithm: "automatic", "scan" or "per_mode".
        threads: how many may serve one call; 0 is all.

    >>> zx.Basis([(1, 1), (1, -1)], "peak").matrix(zx.cartesian_points(0.5, 0.25)).tolist()
    [0.5, 0.25]
    """

    _dimensions = 2

    def __init__(
        self,
        modes: ArrayLike,
        norm: Norm,
        *,
        obscuration: float = 0.0,
        algorithm: Algorithm = "automatic",
        threads: SupportsIndex = 1,
    ) -> None:
        self._modes = mode_table(modes, 2)
        how, hole = _how(algorithm, threads), real("obscuration", obscuration)
        self._plan = _core.Basis(self._modes, word("norm", norm), hole, *how)
        self._options = _options(*how, norm=norm, obscuration=hole)

    @property
    def norm(self) -> Norm:
        """As given."""
        return cast("Norm", str(self._options["norm"]))

    @property
    def obscuration(self) -> float:
        """The inner radius of the aperture."""
        return float(self._options["obscuration"])


class FourierZernike(Plan[Points]):
    """A plan for the modes of a torus, unnormalised as in ZERNIPAX and DESC.

    Args:
        modes: triples (l, m, n), of shape (count, 3).
        field_periods: how often the field repeats in one turn of zeta.
        algorithm: "automatic", "scan" or "per_mode".
        threads: how many may serve one call; 0 is all.

    >>> zx.FourierZernike([(1, 1, 2)], 5).matrix(zx.toroidal_points(0.5, 0, 0)).tolist()
    [0.5]
    """

    _dimensions = 3

    def __init__(
        self,
        modes: ArrayLike,
        field_periods: SupportsIndex = 1,
        *,
        algorithm: Algorithm = "automatic",
        threads: SupportsIndex = 1,
    ) -> None:
        self._modes = mode_table(modes, 3)
        how, periods = _how(algorithm, threads), whole("field_periods", field_periods)
        self._plan = _core.FourierZernike(self._modes, periods, *how)
        self._options = _options(*how, field_periods=periods)

    @property
    def field_periods(self) -> int:
        """How often the field repeats in one turn of zeta."""
        return int(self._options["field_periods"])


def core_of(plan: object, *kinds: type[Plan[Any]]) -> _core._Plan:
    if not isinstance(plan, kinds):
        names = " or ".join(kind.__name__ for kind in kinds)
        raise TypeError(f"zernix: this call takes a {names}, not a {type(plan).__name__}")
    return plan._plan


class Series(_core.Series):
    """A sum with fixed coefficients, for points that come one at a time.

    Call it with rho; with x and y; or with rho, theta and zeta. `up_to(1, ...)` adds the gradient.

    Args:
        plan: a Radial, a Basis or a FourierZernike.
        coefficients: shape (modes,).

    >>> zx.Series(zx.Radial([(2, 0)]), [1]).up_to(1, 0.5)
    (-0.5, 2.0)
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
