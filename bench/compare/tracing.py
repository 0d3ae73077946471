"""The race of DESC with itself, with and without zernix behind its Transform, in W7-X."""

import os
from collections.abc import Callable
from importlib.metadata import version

# Before any library starts its threads.
os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
os.environ.pop("OPENBLAS_CORETYPE", None)

import desc.examples
import desc.grid
import jax
import numpy as np
from desc_moving_points import tracer, zernix_in_desc
from pages import table, write_section

import zernix.jax as zj
from compare.compiled import machine, measure_compiled, relative_difference
from compare.measuring import Array, milliseconds, ratio, require_agreement

SECONDS = 1e-6


def jobs(equilibrium: Array) -> dict[str, tuple[Callable[[Array], Array], Array]]:
    """Each with its argument."""
    nodes = np.random.default_rng(0).uniform([0.1, 0, 0], [0.9, 2 * np.pi, 2 * np.pi / 5], (500, 3))
    names = ["R", "phi", "Z"]
    places = equilibrium.compute(names, grid=desc.grid.Grid(nodes, sort=False))
    period = (np.inf, 2 * np.pi, np.inf)
    few = tracer(equilibrium, 20, SECONDS)
    return {
        "`trace_particles`, 100 particles": (tracer(equilibrium, 100, SECONDS), equilibrium.R_lmn),
        "`map_coordinates`, 500 points": (
            lambda at: equilibrium.map_coordinates(at, names, guess=nodes + 0.05, period=period),
            np.column_stack([places[name] for name in names]),
        ),
        "gradient by `R_lmn`, 20 particles": (
            jax.grad(lambda r_lmn: few(r_lmn)[:, -1, 0].mean()),
            equilibrium.R_lmn,
        ),
    }


def main() -> None:
    if not zj.has_kernels():
        raise SystemExit("this build of zernix cannot run its kernels under JAX")
    rows = []
    for name, (job, argument) in jobs(desc.examples.get("W7-X")).items():
        theirs, their_time, compiling = measure_compiled(job, argument)
        rows.append([name, milliseconds(their_time)])
        waits = [compiling]
        for engine in ("automatic", "jax"):
            with zernix_in_desc(engine):
                ours, taken, compiling = measure_compiled(job, argument)
            require_agreement(f"{name}, {engine}", relative_difference(ours, theirs), 1e-7)
            rows[-1] += [milliseconds(taken), ratio(their_time / taken)]
            waits.append(compiling)
        rows[-1].append(", ".join(f"{wait:.0f}" for wait in waits))
    header = ["", "DESC: ms", "kernels: ms", "times as fast", "plain JAX: ms", "times as fast"]
    note = f"{machine()} DESC {version('desc-opt')}, JAX {jax.__version__}."
    text = table([*header, "compiling each: s"], rows)
    write_section("jax.md", "desc race", f"{text}\n\n{note}")


if __name__ == "__main__":
    main()
