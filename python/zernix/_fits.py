"""Least-squares fits."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from zernix import _core
from zernix._arrays import Array, filled
from zernix._copies import reduced, shallow_copy
from zernix._plans import Basis, FourierZernike, core_of
from zernix._points import PixelGrid, Points
from zernix._stacks import Floats, Frame, each


class Slopes(NamedTuple):
    """What `slopes` returns."""

    x: ArrayLike
    y: ArrayLike


def slopes(x: ArrayLike, y: ArrayLike) -> Slopes:
    """Slopes as the data of a fit.

    Args:
        x, y: dW/dx and dW/dy in the points' shape, with x and y in units of the aperture's radius.

    Returns:
        The pair, marked as slopes.

    >>> tilt = zx.fit(zx.Basis([(1, 1)], "peak"), zx.PixelGrid(9, 9), zx.slopes(2, 0))
    >>> tilt.coefficients.round(9).tolist()
    [2.0]
    """
    return Slopes(x, y)


@dataclass(frozen=True, eq=False)
class FitResult:
    """What a fit found. Unless `determined`, the coefficients and the residual are NaN."""

    coefficients: Array
    residual_rms: float
    rank: int
    condition: float
    determined: bool
    points_used: int
    points_outside: int
    points_not_finite: int


def channels_of(at: Points, data: ArrayLike | Slopes) -> tuple[list[Array], bool]:
    """One of values or two of slopes, in one unit, and whether any sample is masked."""
    if not isinstance(data, Slopes):
        values, mask = at._per_point("data", data, np.nan)
        return [values], mask is not None
    seen: list[Any] = []
    (x, x_mask), (y, y_mask) = (at._per_point("data", slope, np.nan, seen) for slope in data)
    return [x, y], x_mask is not None or y_mask is not None


def weights_of(at: Points, weights: ArrayLike | None) -> Array | None:
    return None if weights is None else at._per_point("weights", weights, 0)[0]


def fit(
    plan: Basis | FourierZernike,
    points: Points,
    data: ArrayLike | Slopes,
    weights: ArrayLike | None = None,
    *,
    keep_outside: bool = False,
) -> FitResult:
    """The least-squares fit of values or slopes.

    Args:
        plan: a Basis or a FourierZernike.
        points: points or a grid.
        data: values or `slopes`, in the points' shape. Masked and non-finite ones are left out.
        weights: the points' shape. Each multiplies its point's squared residual.
        keep_outside: whether to use points beyond the rim too.

    Returns:
        A FitResult.

    >>> line = zx.fit(zx.Basis([(0, 0), (1, 1)], "peak"), zx.cartesian_points([0, 1], 0), [1, 3])
    >>> line.coefficients.round(9).tolist()
    [1.0, 2.0]
    """
    core, at = core_of(plan, Basis, FourierZernike), plan._points(points)
    channels, _ = channels_of(at, data)
    return FitResult(
        *_core.fit(core, at._for_core(), channels, weights_of(at, weights), bool(keep_outside))
    )


def orthonormalize(
    basis: Basis, points: Points, weights: ArrayLike | None = None, *, keep_outside: bool = False
) -> Array:
    """Gram-Schmidt on any sampled aperture, in the order of the modes.

    Args:
        basis: a Basis.
        points, keep_outside: as for `fit`. Points that cannot tell the modes apart raise
            ValueError.
        weights: the points' shape, such as a mask.

    Returns:
        The upper triangular M, of shape (modes, modes): `basis.matrix(points) @ M` is orthonormal.

    >>> at = zx.cartesian_points([0, 1], 0)
    >>> zx.orthonormalize(zx.Basis([(0, 0), (1, 1)], "peak"), at).round(9).tolist()
    [[1.0, -1.0], [0.0, 2.0]]
    """
    core, at = core_of(basis, Basis), basis._points(points)
    return _core.orthonormalize(core, at._for_core(), weights_of(at, weights), bool(keep_outside))


class Fitter:
    """A fit that is factorised once, for frame after frame. It can be shared and pickled.

    A NaN at a point in use makes a frame's coefficients NaN. A frame that masks such a point is
    fitted afresh, as by `fit`. Points that cannot determine every mode raise ValueError. If they
    would, but for the rounding of float32 coordinates, it warns, and every frame gives NaN.

    Args:
        basis: a Basis.
        points, weights, keep_outside: as for `fit`.
        slopes: whether the frames are slopes.

    >>> zx.Fitter(zx.Basis([(0, 0)], "rms"), zx.PixelGrid(3, 3)).points_used
    5
    """

    _OWN = (
        "_at",
        "_size",
        "_problem",
        "_determined",
        "_fitter",
        "_points_used",
        "_condition",
        "_Fitter__recipe",
    )

    def __init__(
        self,
        basis: Basis,
        points: Points,
        weights: ArrayLike | None = None,
        *,
        slopes: bool = False,
        keep_outside: bool = False,
    ) -> None:
        core, at = core_of(basis, Basis), basis._points(points)
        at = self._at = at._kept()  # the caller may reuse its arrays
        given = weights_of(at, weights)
        kept = None if given is None else given.copy(order="K")
        slopes, keep_outside = bool(slopes), bool(keep_outside)
        where = at._for_core()
        self._size = basis.size
        self._problem = core, where, kept, keep_outside
        self.__recipe = basis._modes, basis._options, slopes
        self._determined = True
        try:
            self._fitter = _core.Fitter(core, where, kept, slopes, keep_outside)
            self._points_used, self._condition = (
                self._fitter.points_used(),
                self._fitter.condition(),
            )
        except ValueError as refusal:
            if not at._from_floats:
                raise
            as_doubles = _core.Points(at._kind, at._axes, False)
            self._fitter = _core.Fitter(core, as_doubles, kept, slopes, keep_outside)
            found = self._afresh([np.zeros(at._layout)] * (2 if slopes else 1))
            self._points_used, self._condition = found.points_used, found.condition
            self._determined = False
            message = f"{refusal}, to the precision of float32: every frame will give NaN"
            warnings.warn(message, RuntimeWarning, stacklevel=2)

    @property
    def points_used(self) -> int:
        """As in FitResult."""
        return self._points_used

    @property
    def condition(self) -> float:
        """As in FitResult."""
        return self._condition

    def fit(self, data: ArrayLike | Slopes, *, out: Array | None = None) -> Array:
        """The coefficients for one frame.

        Args:
            data: values or `slopes`, in the points' shape.
            out: a float64 array for the result.

        Returns:
            Shape (modes,).

        >>> zx.Fitter(zx.Basis([(0, 0)], "rms"), zx.PixelGrid(3, 3)).fit(2).round(9).tolist()
        [2.0]
        """
        channels, masked = channels_of(self._at, data)
        write = partial(self._write, channels, masked)
        return filled(write, [out], (self._size,), (self._size, 1), "C", channels)[0]

    def fit_each(
        self, data: ArrayLike | Slopes, *, dtype: DTypeLike | None = None, out: Floats | None = None
    ) -> Floats:
        """`fit` for a stack, on the basis's threads. The arithmetic is in double.

        Args:
            data: values or `slopes`, of shape (..., the points' shape).
            dtype, out: the result is float32 if either is, and otherwise float64.

        Returns:
            Shape (..., modes).

        >>> fitter = zx.Fitter(zx.Basis([(0, 0)], "rms"), zx.PixelGrid(3, 3))
        >>> fitter.fit_each(np.ones((7, 3, 3))).shape
        (7, 1)
        """

        def run(stacks: list[Floats], result: Floats) -> None:
            self._fitter.fit_each(self._problem[0].threads(), stacks, result)
            if not self._determined:
                result[...] = np.nan

        def alone(*frames: ArrayLike) -> Array:
            return Fitter.fit(self, Slopes(*frames) if len(frames) == 2 else frames[0])

        stacks = list(data) if isinstance(data, Slopes) else [data]
        terms = Frame((self._size,), (self._size, 1))
        return each("data", stacks, self._at._frame(), terms, run, dtype, out, np.nan, alone)

    def __copy__(self) -> Any:
        return shallow_copy(self)

    def __reduce__(self) -> tuple[Any, ...]:
        """With a plain basis and plain points: a subclass of theirs may hold this very Fitter."""
        (modes, options, slopes), at = self.__recipe, self._at
        _, _, weights, keep_outside = self._problem
        arguments = (
            Basis(modes, **options),
            PixelGrid(*at.shape, **PixelGrid._options(at)) if isinstance(at, PixelGrid) else at,
            None if weights is None else weights.reshape(at.shape, order=at._order),
        )
        choices = {"slopes": slopes, "keep_outside": keep_outside}
        return reduced(self, Fitter, arguments, choices, Fitter._OWN)

    def _afresh(self, channels: list[Array]) -> FitResult:
        core, where, weights, keep_outside = self._problem
        return FitResult(*_core.fit(core, where, channels, weights, keep_outside))

    def _write(self, channels: list[Array], masked: bool, out: Array) -> None:
        self._fitter.fit(channels, out)
        if not self._determined:
            out[:] = np.nan
        elif masked and np.isnan(out).any():
            out[:, 0] = self._afresh(channels).coefficients
