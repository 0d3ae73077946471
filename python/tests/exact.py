"""Reference values from the polynomials' integer coefficients. Nothing here uses zernix."""

from collections import Counter
from fractions import Fraction
from math import comb, perm

import numpy as np


def radial(n, m, rho, order=0):
    n, m, order = int(n), int(m), int(order)
    half = (n - abs(m)) // 2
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


def monomials(n, m):
    """The mode's integer coefficients, by the powers of x and y."""
    size, half, terms = abs(m), (n - abs(m)) // 2, Counter()
    for s in range(half + 1):
        weight = (-1) ** s * comb(n - s, s) * comb(n - 2 * s, half - s)
        for k in range(half - s + 1):  # of (x^2 + y^2)^(half - s)
            for j in range(m < 0, size + 1, 2):  # of (x + i y)^size
                sign = (-1) ** (j // 2)
                powers = n - 2 * s - 2 * k - j, 2 * k + j
                terms[powers] += sign * weight * comb(half - s, k) * comb(size, j)
    return terms


def cartesian(modes, x, y, orders=(0, 0)):
    a, b = map(int, orders)

    def column(n, m):
        terms = [
            (c * perm(p, a) * perm(q, b), p - a, q - b)
            for (p, q), c in monomials(int(n), int(m)).items()
            if p >= a and q >= b
        ]

        def at(u, v):
            return float(sum(c * Fraction(u) ** p * Fraction(v) ** q for c, p, q in terms))

        return np.vectorize(at, otypes=[float])(x, y)

    return np.stack([column(n, m) for n, m in modes], -1)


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
