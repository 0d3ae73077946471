"""The explicit polynomials in JAX, and JAX's own derivatives of them. Nothing here uses zernix."""

from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache, reduce
from math import comb, factorial

import jax
import jax.numpy as jnp
import numpy as np


@cache
def _orthogonal(m, k, obscuration):
    """Q of rho^m Q(rho^2) from its lowest power, with Q(1) = 1, and the mean of that product's
    square. On an annulus it comes from Gram and Schmidt's process, in exact numbers."""
    if obscuration == 0:
        terms = [(-1) ** (k - i) * comb(m + k + i, k) * comb(k, i) for i in range(k + 1)]
        return [Fraction(term) for term in terms], Fraction(1, m + 2 * k + 1)
    edge = Fraction(obscuration) ** 2
    means = [(1 - edge ** (p + 1)) / (p + 1) / (1 - edge) for p in range(m, m + 2 * k + 1)]
    q = [Fraction(0)] * k + [Fraction(1)]
    for lower in range(k):
        other, square = _orthogonal(m, lower, obscuration)
        share = sum(c * means[k + i] for i, c in enumerate(other)) / square
        q[: lower + 1] = [a - share * b for a, b in zip(q, other, strict=False)]
    q = [c / sum(q) for c in q]
    return q, q[k] * sum(c * means[k + i] for i, c in enumerate(q))


def radial_terms(n, m, obscuration=0, norm="peak"):
    """Q's exact coefficients, and the factor of the norm."""
    q, square = _orthogonal(abs(m), (n - abs(m)) // 2, obscuration)
    return q, 1.0 if norm == "peak" else float((2 - (m == 0)) / square) ** 0.5


def precise_radial(n, m, rho, order=0, **options):
    """A derivative at each rho, from 120 digits."""
    q, scale = radial_terms(n, m, **options)
    with localcontext() as context:
        context.prec = 120
        terms = [
            (
                Decimal(c.numerator) / c.denominator * (factorial(p) // factorial(p - order)),
                p - order,
            )
            for p, c in zip(range(abs(m), n + 1, 2), q, strict=True)
            if p >= order
        ]
        values = [sum(c * (Decimal(r) ** p if p else 1) for c, p in terms) for r in rho]
    return scale * np.array(values, float)


def modes_at(kind, modes, field_periods=1, **options):
    """A function of the coordinates, which gives the modes along a last axis."""
    modes = np.asarray(modes)
    m, degree = np.abs(modes[:, 1]), int(modes[:, 0].max())
    by_power = np.zeros((degree + 1, len(modes)))
    for place, mode in enumerate(modes.tolist()):
        q, scale = radial_terms(*mode[:2], **options)
        by_power[: len(q), place] = [scale * float(c) for c in q]

    def powers(x, highest):
        return jnp.stack([x**p for p in range(highest + 1)], -1)

    def harmonic(k, angle):
        phase = angle[..., None] * np.abs(k)
        return jnp.where(k < 0, jnp.sin(phase), jnp.cos(phase))

    def evaluate(*coordinates):
        first, *rest = jnp.broadcast_arrays(*coordinates)
        t = first**2 + rest[0] ** 2 if kind == "cartesian_points" else first**2
        values = powers(t, degree // 2) @ by_power[: degree // 2 + 1]
        if kind == "cartesian_points":
            z = powers(first + 1j * rest[0], int(m.max()))[..., m]
            return values * jnp.where(modes[:, 1] < 0, z.imag, z.real)
        values = values * powers(first, int(m.max()))[..., m]
        for place, angle in enumerate(rest):
            values = values * harmonic(modes[:, place + 1] * field_periods**place, angle)
        return values

    return evaluate


def derivatives(function, wanted, coordinates):
    """[derivative, ...] of what modes_at gives. Each has a copy of the points, which one nest of
    jvp moves along its own axes."""
    points = np.array(np.broadcast_arrays(*coordinates), float)
    copies = np.repeat(points[:, None], len(wanted), axis=1)
    axes = [np.repeat(range(len(orders)), orders) for orders in wanted]

    def deeper(inner, depth):
        direction = np.zeros(copies.shape)
        for place, own in enumerate(axes):
            direction[own[depth : depth + 1], place] = 1
        moves = direction.any(axis=0)[..., None]
        return lambda x: jnp.where(moves, *jax.jvp(inner, [x], [direction])[::-1])

    nest = reduce(deeper, range(max(map(sum, wanted))), lambda x: function(*x))
    return np.asarray(jax.jit(nest)(copies))
