"""Gauss quadrature on the disc and the annulus, and the exact transform that it gives."""

from __future__ import annotations

from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from zernix import _core
from zernix._arrays import Array
from zernix._copies import reduced
from zernix._plans import Basis, core_of
from zernix._points import Points, polar_grid
from zernix._scalars import real, whole


class Quadrature:
    """A polar grid on which the mean of a product of two polynomials is exact.

    Args:
        degree: the highest of either polynomial.
        obscuration: the inner radius of an annulus.

    >>> zx.Quadrature(4).weights.shape
    (3, 9)
    """

    def __init__(self, degree: SupportsIndex, obscuration: float = 0.0) -> None:
        self._arguments = whole("degree", degree), real("obscuration", obscuration)
        self._rule = _core.Quadrature(*self._arguments)

    @property
    def degree(self) -> int:
        """As given."""
        return self._arguments[0]

    @property
    def obscuration(self) -> float:
        """As given."""
        return self._arguments[1]

    @property
    def rho(self) -> Array:
        """The degree // 2 + 1 rings, from the inside."""
        return self._rule.rho()

    @property
    def theta(self) -> Array:
        """The 2 degree + 1 spokes, from just past -pi to just short of pi."""
        return self._rule.theta()

    @property
    def grid(self) -> Points:
        """polar_grid(rho, theta)."""
        return polar_grid(self.rho, self.theta)

    @property
    def weights(self) -> Array:
        """Those of the grid, in its shape. They sum to 1."""
        return self._rule.weights()

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, Quadrature, self._arguments, {}, ("_arguments", "_rule"))

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._arguments}"


def analyze(basis: Basis, quadrature: Quadrature, samples: ArrayLike) -> Array:
    """The inverse of `synthesize` on a quadrature's grid, for a surface of up to its degree.

    Args:
        basis: a Basis of no higher degree, and the same obscuration.
        quadrature: a Quadrature.
        samples: shape (rings, spokes). A masked one is NaN.

    Returns:
        Coefficients, of shape (modes,).

    >>> rule, basis = zx.Quadrature(2), zx.Basis([(0, 0), (2, 0)], "peak")
    >>> zx.analyze(basis, rule, basis.synthesize([1, 2], rule.grid)).round(9).tolist()
    [1.0, 2.0]
    """
    if not isinstance(quadrature, Quadrature):
        raise TypeError(f"zernix: this call takes a Quadrature, not a {type(quadrature).__name__}")
    values, _ = quadrature.grid._per_point("samples", samples, np.nan)
    return _core.analyze(core_of(basis, Basis), quadrature._rule, values)
