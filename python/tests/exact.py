"""Reference values from the polynomials' integer coefficients. Nothing here uses zernix."""

from fractions import Fraction
from math import comb, perm

import numpy as np


def radial(n, m, rho, order=0):
    half, order = (n - abs(m)) // 2, int(order)
    terms = [
        (n - 2 * s, (-1) ** s * comb(n - s, s) * comb(n - 2 * s, half - s)) for s in range(half + 1)
    ]

    def at(r):
        return float(
            sum(c * perm(p, order) * Fraction(r) ** (p - order) for p, c in terms if p >= order)
        )

    return np.vectorize(at, otypes=[float])(rho)


def harmonic(k, angle, order=0, periods=1):
    frequency = abs(int(k)) * periods
    return frequency**order * np.cos(frequency * angle + (order - (k < 0)) * np.pi / 2)


def polar(modes, rho, theta, orders=(0, 0)):
    """With the modes along the last axis, and 1 at the rim."""
    return np.stack(
        [radial(int(n), int(m), rho, orders[0]) * harmonic(m, theta, orders[1]) for n, m in modes],
        -1,
    )


def cartesian(modes, x, y, orders=(0, 0)):
    rho, theta = np.hypot(x, y), np.arctan2(y, x)
    if not any(orders):
        return polar(modes, rho, theta)
    along = np.asarray(theta - orders[1] * np.pi / 2)[..., None]
    across = polar(modes, rho, theta, (0, 1)) / rho[..., None]
    return np.cos(along) * polar(modes, rho, theta, (1, 0)) - np.sin(along) * across


def toroidal(modes, periods, rho, theta, zeta, orders=(0, 0, 0)):
    around = np.stack([harmonic(n, zeta, orders[2], periods) for n in modes[:, 2]], -1)
    return polar(modes[:, :2], rho, theta, orders) * around


def close(found, expected, bound=1e-13):
    """False for NaN, and for another shape."""
    scale = max(1, np.max(np.abs(expected), initial=0))
    return np.shape(found) == np.shape(expected) and bool(
        np.all(np.abs(np.asarray(found) - expected) <= bound * scale)
    )


def uniform(shape, seed, low=-1, high=1):
    return np.random.default_rng(seed).uniform(low, high, shape)
