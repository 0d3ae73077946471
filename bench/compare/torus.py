"""The race with DESC, which wants a JAX of its own: R and Z of W7-X, with their gradients."""

import os
from importlib.metadata import version

# Before any library starts its threads.
os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
os.environ.pop("OPENBLAS_CORETYPE", None)

import desc.examples
import desc.grid
import desc.transform
import jax
import numpy as np
from desc_field import NAMES, difference, fields_of, random_nodes
from pages import table, write_section

from compare.measuring import Array, measure, milliseconds, ratio, require_agreement

ORDERS = np.eye(4, 3, -1, int)


def main() -> None:
    equilibrium, nodes = desc.examples.get("W7-X"), random_nodes(2000)
    fields = [(equilibrium.R_basis, equilibrium.R_lmn), (equilibrium.Z_basis, equilibrium.Z_lmn)]

    def compute() -> Array:
        data = equilibrium.compute(NAMES, grid=desc.grid.Grid(nodes, sort=False))
        return np.array([data[name] for name in NAMES])

    compiled = jax.jit(
        lambda at: jax.numpy.stack(
            [basis.evaluate(at, orders) @ c for basis, c in fields for orders in ORDERS]
        )
    )
    grid = desc.grid.Grid(nodes, sort=False)
    stored = [(desc.transform.Transform(grid, basis, ORDERS), c) for basis, c in fields]
    ours = fields_of(equilibrium)
    calls = {
        "zernix": lambda: ours(nodes),
        "DESC `compute`": compute,
        "DESC `basis.evaluate`, under `jit`": lambda: np.asarray(compiled(nodes)),
        "DESC `Transform`, stored for fixed points": lambda: np.array(
            [
                transform.transform(c, *orders)
                for transform, c in stored
                for orders in ORDERS.tolist()
            ]
        ),
    }
    np.asarray(compiled(nodes))  # which compiles it
    results = {name: measure(call) for name, call in calls.items()}
    answer, our_time = results["zernix"]
    rows = []
    for name, (values, taken) in results.items():
        error = difference(answer, values)
        require_agreement(name, error, 1e-12)
        rows.append(
            [name, milliseconds(taken), ratio(taken / our_time), f"{error:.0e}" if error else ""]
        )
    header = [f"DESC {version('desc-opt')}, 2,000 points", "ms", "× zernix", "relative difference"]
    write_section("performance.md", "torus race", table(header, rows))


if __name__ == "__main__":
    main()
