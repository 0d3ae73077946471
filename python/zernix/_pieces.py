"""A fit that takes its data piece by piece."""

from __future__ import annotations

import threading
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from zernix import _core
from zernix._arrays import Array
from zernix._copies import reduced
from zernix._fits import FitResult, Slopes, channels_of, weights_of
from zernix._inputs import OWN_UNIT, read
from zernix._plans import Basis, FourierZernike, core_of
from zernix._points import Points
from zernix._scalars import real, whole


@dataclass(frozen=True, eq=False)
class FitSummary:
    """All that a fit keeps of its data, as plain numbers. The fields are those of C++.

    `triangle` is R of the QR factorisation of the weighted [matrix, data], of shape (modes + 1,
    modes + 1). Its last column is in `data_unit`, which is 1 but for extreme data.
    """

    triangle: Array
    value_weight: float = 0.0
    slope_weight: float = 0.0
    float_precision: bool = False
    data_unit: float = 1.0
    points_used: int = 0
    points_outside: int = 0
    points_not_finite: int = 0


def _for_core(summary: FitSummary) -> tuple[Any, ...]:
    """Whoever received it may have built it."""
    triangle, *rest = (getattr(summary, field.name) for field in fields(FitSummary))
    matrix = read("triangle", triangle, OWN_UNIT)[0]
    if matrix.ndim != 2:
        raise ValueError(f"zernix: triangle has shape {matrix.shape} but must be a matrix")
    weights = real("value_weight", rest[0]), real("slope_weight", rest[1])
    counts = (whole("a count of points", count, 62) for count in rest[4:])
    return matrix, *weights, bool(rest[2]), real("data_unit", rest[3]), *counts


def _problem(plan: Basis | FourierZernike) -> tuple[Any, ...]:
    options = (plan._options.get(name) for name in ("norm", "obscuration", "field_periods"))
    return plan.modes.tobytes(), *options


class PartialFit:
    """A fit that takes its data piece by piece. It may be shared by threads, and pickled.

    Args:
        plan: a Basis or a FourierZernike.
        keep_outside: whether to use points beyond the rim too.

    >>> pieces = zx.PartialFit(zx.Basis([(0, 0)], "rms"))
    >>> for value in (1, 3):
    ...     pieces.add(zx.cartesian_points(0, 0), value)
    >>> pieces.result().coefficients.round(9).tolist()
    [2.0]
    """

    def __init__(self, plan: Basis | FourierZernike, *, keep_outside: bool = False) -> None:
        core_of(plan, Basis, FourierZernike)
        self._plan, self._keep_outside = plan, bool(keep_outside)
        self._lock = threading.Lock()
        self._summary: FitSummary | None = None

    def add(
        self, points: Points, data: ArrayLike | Slopes, weights: ArrayLike | None = None
    ) -> None:
        """Adds more samples. A refusal leaves the fit as it was.

        Args:
            points, data, weights: as for `fit`. Values and slopes may be mixed from call to call.

        >>> zx.PartialFit(zx.Basis([(1, 1)], "rms")).add(zx.PixelGrid(3, 3), zx.slopes(1, 0))
        """
        at = self._plan._points(points)
        given = at._for_core(), channels_of(at, data)[0], weights_of(at, weights)
        self._take(_core.summary_of(self._plan._plan, *given, self._keep_outside), is_checked=True)

    def merge(self, other: PartialFit | FitSummary) -> None:
        """Adds all that another fit of the same plan has seen.

        Args:
            other: a PartialFit, or its summary.

        >>> basis = zx.Basis([(0, 0)], "rms")
        >>> zx.PartialFit(basis).merge(zx.PartialFit(basis).summary())
        """
        if isinstance(other, PartialFit):
            if _problem(other._plan) != _problem(self._plan):
                raise ValueError(
                    "zernix: partial fits must have the same modes, norm and obscuration, or "
                    "field periods, to merge"
                )
            other = other.summary()
        if not isinstance(other, FitSummary):
            kind = type(other).__name__
            raise TypeError(f"zernix: this call takes a PartialFit or a FitSummary, not a {kind}")
        self._take(_for_core(other), is_checked=False)

    def summary(self) -> FitSummary:
        """All that it has kept of its data, as a FitSummary."""
        if self._summary is None:
            return FitSummary(np.zeros((self._plan.size + 1,) * 2))
        return self._summary

    def result(self) -> FitResult:
        """The fit of everything so far, as a FitResult."""
        return FitResult(*_core.result_of(self._plan._plan, _for_core(self.summary())))

    def _take(self, piece: tuple[Any, ...], is_checked: bool) -> None:
        with self._lock:
            if self._summary is not None or not is_checked:
                piece = _core.merged(self._plan._plan, _for_core(self.summary()), piece)
            piece[0].flags.writeable = False
            self._summary = FitSummary(*piece)

    def __reduce__(self) -> tuple[Any, ...]:
        options = {"keep_outside": self._keep_outside}
        own = ("_plan", "_keep_outside", "_lock", "_summary")
        make, arguments, *state = reduced(self, PartialFit, (self._plan,), options, own)
        return restored, (make, arguments, self.summary()), *state


def restored(make: Any, arguments: tuple[Any, ...], summary: FitSummary) -> Any:
    """Stored pickles call this, so its module, name and parameters are fixed."""
    copy = make(*arguments)
    PartialFit.merge(copy, summary)
    return copy
