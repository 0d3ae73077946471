"""Polynomials in other forms: single radial ones, monomials, and the statistics of turbulence."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import SupportsIndex

import numpy as np
from numpy.typing import ArrayLike

from zernix import _core
from zernix._arrays import Array
from zernix._coefficients import Dropped, surface_of
from zernix._inputs import ONLY_NUMBER, OWN_UNIT, number, read
from zernix._plans import Basis, Radial, core_of
from zernix._scalars import whole, word


@lru_cache(maxsize=64)
def _plan_of(n: int, m: int) -> Radial:
    return Radial([(n, m)])


def radial(
    n: SupportsIndex, m: SupportsIndex, rho: ArrayLike, *, derivative: SupportsIndex = 0
) -> Array:
    """One radial polynomial. For many, a Radial is faster.

    Args:
        n, m: the mode.
        rho: any shape.
        derivative: its order, up to 5.

    Returns:
        The shape of rho.

    >>> float(zx.radial(4, 0, 0.5))
    -0.125
    """
    plan = _plan_of(whole("n", n), whole("m", m))
    return plan.matrix(rho, derivative=derivative)[..., 0][()]


def radial_coefficients(n: SupportsIndex, m: SupportsIndex) -> list[int]:
    """The exact coefficients of a radial polynomial. Summed in floats, they lose 0.4 n digits.

    Args:
        n, m: the mode.

    Returns:
        n + 1 integers, of which the p-th multiplies rho**p.

    >>> zx.radial_coefficients(4, 0)
    [1, 0, -6, 0, 6]
    """
    degree, order = whole("n", n), whole("m", m)
    _core.classical_name(degree, order)  # which refuses a mode that does not exist
    half = (degree - abs(order)) // 2
    found = [0] * (degree + 1)
    for k in range(half + 1):
        found[degree - 2 * k] = (
            (-1) ** k * math.comb(degree - k, k) * math.comb(degree - 2 * k, half - k)
        )
    return found


def to_monomials(basis: Basis, coefficients: ArrayLike) -> Array:
    """The surface as an XY polynomial, whose entries grow and cancel with the degree.

    Args:
        basis, coefficients: a Basis, and shape (modes,).

    Returns:
        Shape (degree + 1, degree + 1). Entry [i, j] multiplies x**i * y**j.

    >>> zx.to_monomials(zx.Basis([(2, 0)], "peak"), [1]).tolist()
    [[-1.0, 0.0, 2.0], [0.0, 0.0, 0.0], [2.0, 0.0, 0.0]]
    """
    return _core.to_monomials(*surface_of(basis, coefficients))


def from_monomials(basis: Basis, xy: ArrayLike, *, dropped: Dropped = "refuse") -> Array:
    """The coefficients of an XY polynomial.

    Args:
        basis: a Basis.
        xy: a matrix of any shape. Entry [i, j] multiplies x**i * y**j.
        dropped: as for `rotate`.

    Returns:
        Shape (modes,).

    >>> zx.from_monomials(zx.Basis([(0, 0), (1, -1)], "peak"), [[3, 2]]).tolist()
    [3.0, 2.0]
    """
    values, mask, _ = read("xy", xy, OWN_UNIT)
    if values.ndim != 2:
        raise ValueError(f"zernix: xy has shape {values.shape} but must be a matrix")
    entries = values if mask is None else np.where(mask, np.nan, values)
    return _core.from_monomials(core_of(basis, Basis), entries, word("dropped", dropped))


def kolmogorov_covariance(basis: Basis, d_over_r0: float) -> Array:
    """The covariance of the coefficients of the phase behind turbulence, in square radians.

    Args:
        basis: a Basis on the disc.
        d_over_r0: its diameter over Fried's parameter.

    Returns:
        Shape (modes, modes). It is zero for piston.

    >>> zx.kolmogorov_covariance(zx.Basis([(1, 1)], "rms"), 1).round(3).tolist()
    [[0.449]]
    """
    ratio = number("d_over_r0", d_over_r0, ONLY_NUMBER)
    return _core.kolmogorov_covariance(core_of(basis, Basis), ratio)
