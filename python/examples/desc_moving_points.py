"""zernix behind DESC's Transform, wherever its points move. It needs desc-opt.

Inside compiled code DESC builds a Transform of the method "jitable" for each new point, with a
matrix for each derivative. Here such a Transform keeps no matrix, and sums its series instead.
Equilibrium solves use stored matrices on fixed grids, and are left as they are.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any
from unittest import mock

import desc.examples
import jax
import numpy as np
from desc.basis import FourierZernikeBasis
from desc.particles import (
    ManualParticleInitializerFlux,
    VacuumGuidingCenterTrajectory,
    trace_particles,
)
from desc.transform import Transform

import zernix as zx
import zernix.jax as zj

ORDERS = sorted(product(range(5, -1, -1), repeat=3), key=sum)  # as synthesize_up_to lists them


@contextmanager
def zernix_in_desc(engine: Any = "automatic") -> Iterator[None]:
    """It covers `Transform.transform`. Code that reads such a Transform's matrices finds none."""
    own_build, own_transform = Transform.build, Transform.transform

    def is_moving(self: Any) -> bool:
        return self.method == "jitable" and isinstance(self.basis, FourierZernikeBasis)

    def build(self: Any) -> None:
        if is_moving(self):
            self._built = True
        else:
            own_build(self)

    def transform(self: Any, c: Any, dr: int = 0, dt: int = 0, dz: int = 0) -> Any:
        if not is_moving(self):
            return own_transform(self, c, dr, dt, dz)
        plan = zx.FourierZernike(self.basis.modes, self.basis.NFP)
        at = zj.toroidal_points(*self.grid.nodes.T)
        # Each call asks for all the derivatives, so that XLA merges the calls into one pass.
        order = int(self.derivatives.sum(axis=1).max())
        results = zj.synthesize_up_to(plan, order, c, at, engine=engine)
        return results[ORDERS.index((dr, dt, dz))]

    jax.clear_caches()  # or DESC would go on with what it has compiled
    try:
        with mock.patch.multiple(Transform, build=build, transform=transform):
            yield
    finally:
        jax.clear_caches()


def tracer(equilibrium: Any, count: int, seconds: float) -> Callable[[Any], Any]:
    """From R_lmn to the paths of alpha particles, as [particle, time, (rho, theta, zeta)]."""
    rho, theta, zeta, pitch = (
        np.random.default_rng(0)
        .uniform([0.2, 0, 0, -0.9], [0.6, 2 * np.pi, 2 * np.pi, 0.9], (count, 4))
        .T
    )
    particles = ManualParticleInitializerFlux(rho, theta, zeta, pitch, E=1e5)
    model, times = VacuumGuidingCenterTrajectory("flux"), np.linspace(0, seconds, 11)

    def paths(r_lmn: Any) -> Any:
        params = equilibrium.params_dict | {"R_lmn": r_lmn}
        return trace_particles(equilibrium, particles, model, times, params, max_steps=256)[0]

    return paths


def main() -> None:
    equilibrium = desc.examples.get("W7-X")
    paths = jax.jit(tracer(equilibrium, 5, 1e-6))
    theirs = paths(equilibrium.R_lmn)
    with zernix_in_desc():
        ours = paths(equilibrium.R_lmn)
    error = np.abs(ours - theirs).max()
    print(f"5 particles in W7-X: the paths with zernix and without differ by {error:.1e}")
    if not error < 1e-8:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
