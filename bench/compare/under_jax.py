"""The race with ZERNIPAX under JAX's transformations, on the modes of W7-X's R."""

import os
from collections.abc import Callable
from importlib.metadata import version

# Before any library starts its threads.
os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

import jax
import jax.numpy as jnp
import numpy as np
from pages import table, write_section
from zernipax.zernike import fourier, zernike_radial_cpu, zernike_radial_gpu

import zernix as zx
import zernix.jax as zj
from compare.compiled import machine, measure_compiled, relative_difference
from compare.measuring import Array, milliseconds, ratio, require_agreement

jax.config.update("jax_enable_x64", True)

Field = Callable[[Array, Array], Array]  # of the coefficients and rows of (rho, theta, zeta)
MODES, PERIODS = zx.spectral_modes(L=12, M=12, N=12, indexing="ansi", symmetry="cos"), 5


def with_zernipax(for_gpu: bool) -> Field:
    """The product that its FourierZernikeBasis evaluates, with either of its radial functions."""
    degree, m, n = MODES.T.astype(int)

    def field(c: Array, nodes: Array) -> Array:
        rho, theta, zeta = jnp.atleast_2d(nodes).T[..., None]
        radial = (
            zernike_radial_gpu(rho, degree, m)
            if for_gpu
            else zernike_radial_cpu(rho[:, 0], degree, m)
        )
        matrix = radial * fourier(theta, m) * fourier(zeta, n, PERIODS)
        return (matrix @ c).reshape(nodes.shape[:-1])

    return field


def with_zernix(engine: Array) -> Field:
    plan = zx.FourierZernike(MODES, PERIODS)
    return lambda c, nodes: zj.synthesize(plan, c, zj.toroidal_points(*nodes.T), engine=engine)


def jobs(field: Field) -> dict[str, Field]:
    def scanned(c: Array, nodes: Array) -> Array:
        return jax.lax.scan(lambda _, node: (None, field(c, node)), None, nodes[:1000])[1]

    return {
        "value": field,
        "`grad` by coefficients and coordinates": jax.grad(
            lambda c, nodes: jnp.sum(field(c, nodes) ** 2), (0, 1)
        ),
        "`vmap(hessian)` by the coordinates": jax.vmap(jax.hessian(field, 1), (None, 0)),
        "`jacfwd` by the coefficients": jax.jacfwd(field),
        "`scan` over 1,000 single points": scanned,
    }


def main() -> None:
    if not zj.has_kernels():
        raise SystemExit("this build of zernix cannot run its kernels under JAX")
    random = np.random.default_rng(0)
    c = jnp.asarray(random.normal(size=len(MODES)))
    nodes = jnp.asarray(random.uniform(size=(2000, 3)) * [1, 2 * np.pi, 2 * np.pi])
    rows = []
    peers = [jobs(with_zernipax(for_gpu)) for for_gpu in (False, True)]
    for name in peers[0]:
        runs = [measure_compiled(peer[name], c, nodes) for peer in peers]
        theirs, their_time, _ = min(runs, key=lambda run: run[1])
        rows.append([name, milliseconds(their_time)])
        for engine in ("automatic", "jax"):
            ours, taken, _ = measure_compiled(jobs(with_zernix(engine))[name], c, nodes)
            require_agreement(f"{name}, {engine}", relative_difference(ours, theirs), 1e-11)
            rows[-1] += [milliseconds(taken), ratio(their_time / taken)]
    header = [f"{len(MODES):,} modes, 2,000 points", "ZERNIPAX: ms", "kernels: ms", "times as fast"]
    note = f"{machine()} ZERNIPAX {version('zernipax')}, JAX {jax.__version__}."
    text = table([*header, "plain JAX: ms", "times as fast"], rows)
    write_section("jax.md", "zernipax race", f"{text}\n\n{note}")


if __name__ == "__main__":
    main()
