"""The factors of a mode and of its derivatives, in JAX's operations, with the points last.

A mode is Q(t) times a part of (x + iy)^m, times a harmonic of zeta, where t = rho^2 and Q is a
polynomial. So each of its derivatives is

    sum over j of  Q^(j)(t) * weight_j[part, chain]  *  a derivative of the harmonic,

in which only Q depends on k. Nothing divides by rho, so the centre is an ordinary point.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from zernix._orders import Orders
from zernix.jax._sharding import zeros_beside
from zernix.jax._tables import Integers, Tables

Arrays = Sequence[jax.Array]
Weights = dict[int, jax.Array]  # by j


def walk(
    tables: Tables,
    lengths: Arrays,
    order: int,
    visit: Callable[[Any, Arrays, Any], tuple[Any, Any]],
    start: Any = None,
    along: Any = None,
) -> tuple[Any, Any]:
    """Runs all chains at once, in Reinsch's form, where t is the sum of the lengths' squares.

    It is a scan whose body is visit(carry, q, along[k]), with Q^(j) in q[j][chain, point].
    """
    outer, s = _abscissa(tables.obscuration, lengths)

    def step(state: Any, inputs: Any) -> tuple[Any, Any]:
        (q, differences, carry), (numbers, entry) = state, inputs
        a, h_outer, h_inner, g_inner = (numbers[:, i, None] for i in range(4))
        h, g = jnp.where(outer, h_outer, h_inner), jnp.where(outer, 1, g_inner)
        products = [s * q[j] + j * q[j - 1] if j else s * q[0] for j in range(order + 1)]
        differences = [h * d + a * p for d, p in zip(differences, products, strict=True)]
        q = [g * value + d for value, d in zip(q, differences, strict=True)]
        carry, result = visit(carry, q, entry)
        return (q, differences, carry), result

    zero = zeros_beside(s, (len(tables.m), len(s)))
    first = [zero + 1, *[zero] * order], [zero] * (order + 1), start
    (_, _, carry), results = jax.lax.scan(step, first, (tables.steps.astype(s.dtype), along))
    return carry, results


def _abscissa(obscuration: float, lengths: Arrays) -> tuple[jax.Array, jax.Array]:
    """Whether t is nearer the rim than the inner edge, and t less its value at that end.

    Rounding t would cost degree^2 ulp. So the lengths' leading bits, whose squares add up exactly,
    meet the end first.
    """
    dtype = lengths[0].dtype
    grain = 2.0 ** (np.finfo(dtype).nmant // 2 - 1)
    leading = [jnp.round(x * grain) / grain for x in lengths]
    high = sum(x * x for x in leading)
    low = sum((x - lead) * (x + lead) for x, lead in zip(lengths, leading, strict=True))
    edge = dtype.type(obscuration**2)
    rest = float(Fraction(obscuration) ** 2 - Fraction(float(edge)))
    outer = jnp.asarray(high > (1 + obscuration**2) / 2)
    return outer, (high - jnp.where(outer, 1, edge)) + jnp.where(outer, low, low - rest)


def _powers(base: jax.Array, exponents: Integers) -> jax.Array:
    """[exponent, point], by squaring. Negative ones count as 0. Even then, a NaN shows."""
    exponents = np.maximum(exponents, 0)[:, None]
    result = jnp.broadcast_to(1 + 0 * base, (len(exponents), len(base)))
    for bit in range(int(exponents.max()).bit_length()):
        result = jnp.where(exponents >> bit & 1 == 1, result * base, result)
        base = base * base
    return result


def _waves(frequencies: Integers, angle: jax.Array, highest: int) -> list[Arrays]:
    """[order][cosine or sine][frequency, point].

    A far angle times a frequency is rounded coarsely. The product of its leading bits is exact, and
    gives what was lost. reduce_precision keeps the compiler from merging those steps.
    """
    column, kind = jnp.asarray(frequencies[:, None], angle.dtype), np.finfo(angle.dtype)
    kept = max(kind.nmant - int(frequencies.max()).bit_length(), 1)
    leading = jax.lax.reduce_precision(angle, kind.nexp, kept)
    phase = jax.lax.reduce_precision(column * angle, kind.nexp, kind.nmant - 1)
    lost = jnp.clip((column * leading - phase) + column * (angle - leading), -0.25, 0.25)
    cosine, sine, nearly_one = jnp.cos(phase), jnp.sin(phase), 1 - lost * lost / 2
    waves: list[Arrays] = [(nearly_one * cosine - lost * sine, nearly_one * sine + lost * cosine)]
    for _ in range(highest):
        cosine, sine = waves[-1]
        waves.append((-column * sine, column * cosine))
    return waves


def of_theta(tables: Tables, theta: jax.Array, highest: int) -> Arrays:
    """[order][part, chain, point]."""
    return [jnp.stack(pair) for pair in _waves(tables.m, theta, highest)]


def of_zeta(tables: Tables, zeta: jax.Array, highest: int) -> Arrays:
    """[order][harmonic, point]."""
    distinct, place = np.unique(np.abs(tables.n), return_inverse=True)
    rows = place + len(distinct) * (tables.n < 0)
    waves = _waves(distinct * tables.field_periods, zeta, highest)
    return [jnp.concatenate(pair)[rows] for pair in waves]


def of_rho(tables: Tables, rho: jax.Array, highest: int) -> list[Weights]:
    """[order][j][chain, point]: the weights in the derivatives of rho^m Q(rho^2).

    A term rho^p Q^(j) gives p rho^(p - 1) Q^(j) + 2 rho^(p + 1) Q^(j + 1), so p = m + 2j - order.
    """
    power = cache(lambda shift: _powers(rho, tables.m + shift))
    m = tables.m[:, None].astype(rho.dtype)
    counts: list[Any] = [np.ones_like(m)]
    weights = []
    for order in range(highest + 1):
        weights.append({j: count * power(2 * j - order) for j, count in enumerate(counts)})
        kept = [count * (m + 2 * j - order) for j, count in enumerate(counts)]
        counts = [a + 2 * b for a, b in zip([*kept, 0], [0, *counts], strict=True)]
    return weights


def _cartesian_terms(orders: Orders) -> dict[tuple[int, ...], complex]:
    """How often (j, d, a, b), which is x^a y^b Q^(j) times the d-th derivative of z^m, comes in a
    derivative of Q(x^2 + y^2) z^m, with z = x + iy."""
    terms: dict[tuple[int, ...], complex] = {(0, 0, 0, 0): 1}
    for dx, dy in [(1, 0)] * orders[0] + [(0, 1)] * orders[1]:
        before, terms = terms, defaultdict(complex)
        for (j, d, a, b), count in before.items():
            terms[j + 1, d, a + dx, b + dy] += 2 * count
            terms[j, d + 1, a, b] += complex(dx, dy) * count
            if exponent := a * dx + b * dy:
                terms[j, d, a - dx, b - dy] += exponent * count
    return terms


def _of_x_and_y(tables: Tables, x: jax.Array, y: jax.Array, wanted: Sequence[Orders]) -> Any:
    z, falling, of_z = jax.lax.complex(x, y), np.ones((len(tables.m), 1)), []
    for d in range(max(map(sum, wanted)) + 1):
        power = falling.astype(z.dtype) * _powers(z, tables.m - d)
        of_z.append((power.real, power.imag))
        falling = falling * (tables.m[:, None] - d)
    monomial = cache(lambda a, b: x**a * y**b)
    parts = cache(lambda d: jnp.stack(of_z[d]))
    parts_times_i = cache(lambda d: jnp.stack([-of_z[d][1], of_z[d][0]]))

    def weights(orders: Orders) -> Weights:
        found: dict[int, Any] = defaultdict(int)
        for (j, d, a, b), count in _cartesian_terms(orders).items():
            for share, factor in (count.real, parts), (count.imag, parts_times_i):
                if share:
                    found[j] += share * monomial(a, b) * factor(d)
        return found

    return map(weights, wanted)


def weights_of(
    tables: Tables, kind: str, coordinates: Arrays, wanted: Sequence[Orders]
) -> list[Weights]:
    """[derivative][j][part, chain, point]."""
    if kind == "cartesian_points":
        return list(_of_x_and_y(tables, coordinates[0], coordinates[1], wanted))
    highest = np.max(wanted, axis=0)
    radial = of_rho(tables, coordinates[0], highest[0])
    if kind == "rho":
        return [{j: weight[None] for j, weight in radial[order].items()} for order, _, _ in wanted]
    around = of_theta(tables, coordinates[1], highest[1])
    product = cache(lambda a, b: {j: weight * around[b] for j, weight in radial[a].items()})
    return [product(*orders[:2]) for orders in wanted]
