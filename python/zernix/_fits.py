"""Least-squares fits."""

from copy import deepcopy
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from zernix import _core
from zernix._arrays import Array, doubles, filled
from zernix._plans import Basis, FourierZernike, core_of
from zernix._points import Points


class Slopes(NamedTuple):
    """What `slopes` returns."""

    x: ArrayLike
    y: ArrayLike


def slopes(x: ArrayLike, y: ArrayLike) -> Slopes:
    """dW/dx and dW/dy as the data of a fit, with x and y in units of the aperture's radius."""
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


def _channels(data: ArrayLike | Slopes) -> list[ArrayLike]:
    return list(data) if isinstance(data, Slopes) else [data]


def _weights(at: Points, weights: ArrayLike | None) -> Array | None:
    return None if weights is None else at._per_point("weights", weights, masked=0)


def fit(
    plan: Basis | FourierZernike,
    points: Points,
    data: ArrayLike | Slopes,
    weights: ArrayLike | None = None,
    *,
    keep_outside: bool = False,
) -> FitResult:
    """The least-squares fit of values, or of `slopes`, which have the points' shape.

    Samples that are masked or not finite are left out, and so are points beyond the rim unless
    `keep_outside`. A weight multiplies its point's squared residual.
    """
    core, at = core_of(plan, Basis, FourierZernike), plan._points(points)
    channels = [at._per_point("data", channel) for channel in _channels(data)]
    return FitResult(
        *_core.fit(core, at._for_core(), channels, _weights(at, weights), bool(keep_outside))
    )


class Fitter:
    """A fit that is factorised once, for frame after frame. Threads may share it.

    A NaN at a point in use makes a frame's coefficients NaN. A frame that masks such a point is
    fitted afresh, as by `fit`.
    """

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
        self._at = deepcopy(at)  # the caller may reuse its arrays
        kept = None if weights is None else doubles("weights", weights, masked=0).copy(order="K")
        self._fitter = _core.Fitter(
            core, at._for_core(), _weights(at, kept), bool(slopes), bool(keep_outside)
        )
        self._size = basis.size
        self._afresh = partial(fit, basis, self._at, weights=kept, keep_outside=keep_outside)

    @property
    def points_used(self) -> int:
        """As in FitResult."""
        return self._fitter.points_used()

    @property
    def condition(self) -> float:
        """As in FitResult."""
        return self._fitter.condition()

    def fit(self, data: ArrayLike | Slopes, *, out: Array | None = None) -> Array:
        """The coefficients for one frame."""
        given = _channels(data)
        channels = [self._at._per_point("data", channel) for channel in given]
        write = partial(self._fitter.fit, channels)
        result = filled(write, [out], (self._size,), (self._size, 1), "C", channels)[0]
        if any(map(np.ma.is_masked, given)) and np.isnan(result).any():
            result[...] = self._afresh(data).coefficients
        return result
