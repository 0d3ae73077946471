"""A small plan for each kind of points, with its explicit polynomials."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

import explicit
import jax
import numpy as np
from exact import close, uniform

import zernix as zx
import zernix.jax as zj

# Out of order, with gaps and a repeat.
PAIRS = [(4, 2), (0, 0), (7, -1), (1, 1), (6, 0), (5, -5), (2, -2), (3, 1), (1, -1), (4, 2), (6, 6)]
TRIPLES = [(*pair, n) for pair, n in zip(PAIRS, [1, 0, -2, 3, -1, 0, 2, -3, 1, 1, 0], strict=True)]
C = uniform(len(PAIRS), 0)


@dataclass
class Case:
    kind: str
    options: dict = field(default_factory=dict)

    @property
    def dimensions(self):
        return {"rho": 1, "toroidal_points": 3}.get(self.kind, 2)

    @cached_property
    def plan(self):
        if self.dimensions == 1:
            return zx.Radial([(n, abs(m)) for n, m in PAIRS])
        if self.dimensions == 2:
            return zx.Basis(PAIRS, **self.options)
        return zx.FourierZernike(TRIPLES, **self.options)

    @cached_property
    def modes_at(self):
        return jax.jit(explicit.modes_at(self.kind, self.plan.modes, **self.options))

    def at(self, *coordinates):
        return coordinates[0] if self.kind == "rho" else getattr(zj, self.kind)(*coordinates)

    def coordinates(self, count=7):
        """As [coordinate, point]. The first point is the centre, and the second on the rim."""
        if self.kind == "cartesian_points":
            rows = uniform((2, count), 1, -0.7, 0.7)
            rows[:, :2] = [[0, 0.6], [0, -0.8]]
            return rows
        rows = uniform((self.dimensions, count), 1, -4, 4)
        rows[0] = [0, 1, *uniform(count - 2, 2, 0, 1)]
        return rows


CASES = {
    "radial": Case("rho"),
    "cartesian": Case("cartesian_points", {"norm": "rms"}),
    "polar": Case("polar_points", {"norm": "peak"}),
    "cartesian annulus": Case("cartesian_points", {"norm": "peak", "obscuration": 0.25}),
    "polar annulus": Case("polar_points", {"norm": "rms", "obscuration": 0.375}),
    "torus": Case("toroidal_points", {"field_periods": 3}),
}
DISC, TORUS = CASES["cartesian"], CASES["torus"]


def orders_up_to(order, dimensions):
    falling = list(product(range(order, -1, -1), repeat=dimensions))
    return [orders for total in range(order + 1) for orders in falling if sum(orders) == total]


def all_close(found, expected, bound=1e-12):
    """For two pytrees."""
    pairs = zip(jax.tree.leaves(found), jax.tree.leaves(expected), strict=True)
    return all(close(ours, np.asarray(theirs), bound) for ours, theirs in pairs)
