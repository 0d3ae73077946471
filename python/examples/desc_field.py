"""R and Z of a DESC equilibrium, with their gradients, at scattered points. It needs desc-opt."""

from collections.abc import Callable
from typing import Any

import desc.examples
import desc.grid
import numpy as np

import zernix as zx

Array = np.typing.NDArray[np.float64]
NAMES = [field + by for field in "RZ" for by in ("", "_r", "_t", "_z")]


def fields_of(equilibrium: Any) -> Callable[[Array], Array]:
    """A function from rows of (rho, theta, zeta) to a row for each of NAMES."""
    fields = [
        (zx.FourierZernike(basis.modes, equilibrium.NFP), np.asarray(coefficients))
        for basis, coefficients in (
            (equilibrium.R_basis, equilibrium.R_lmn),
            (equilibrium.Z_basis, equilibrium.Z_lmn),
        )
    ]

    def evaluate(nodes: Array) -> Array:
        points = zx.toroidal_points(*nodes.T)
        return np.concatenate([plan.synthesize_up_to(1, c, points) for plan, c in fields])

    return evaluate


def random_nodes(count: int) -> Array:
    return np.random.default_rng(0).uniform(size=(count, 3)) * [1, 2 * np.pi, 2 * np.pi]


def difference(ours: Array, theirs: Array) -> float:
    """The largest, over each quantity's largest value."""
    return float(np.max(np.abs(ours - theirs).max(axis=1) / np.abs(theirs).max(axis=1)))


def main() -> None:
    equilibrium, nodes = desc.examples.get("W7-X"), random_nodes(500)
    theirs = equilibrium.compute(NAMES, grid=desc.grid.Grid(nodes, sort=False))
    error = difference(fields_of(equilibrium)(nodes), np.array([theirs[name] for name in NAMES]))
    print(f"W7-X at {len(nodes)} points: zernix and DESC differ by {error:.1e}")
    if not error < 1e-12:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
