"""Each peer's fastest public call for each job, with all that can be prepared done beforehand."""

import warnings
from collections.abc import Callable

import galsim.zernike
import hcipy
import jax
import numpy as np
import prysm.polynomials as prysm
import zernike
import zernipax.zernike as zernipax
import zernpy

from compare.measuring import Array

Call = Callable[[], Array]
jax.config.update("jax_enable_x64", True)
warnings.filterwarnings("ignore", module="zernpy")

ZERNPY_HIGHEST_DEGREE = 50  # the paper leaves it out above this: a call at 50 takes a minute


def radial(degree: int, rho: Array) -> dict[str, Call]:
    """Calls that give all radial polynomials to the degree, one row per mode."""
    modes = [(n, m) for n in range(degree + 1) for m in range(n % 2, n + 1, 2)]
    ns, ms = (jax.numpy.array(column) for column in zip(*modes, strict=True))
    on_device = jax.numpy.array(rho)

    def with_jax(function: Callable[..., Array], points: Array = on_device) -> Call:
        return lambda: np.asarray(function(points, ns, ms, 0).block_until_ready()).T

    def with_prysm() -> Array:
        x = 2 * rho**2 - 1
        by_order = []
        for m in range(degree + 1):
            power = rho**m
            jacobi = prysm.jacobi_sequence(range((degree - m) // 2 + 1), 0, m, x)
            by_order.append([power * values for values in jacobi])
        return [by_order[m][(n - m) // 2] for n, m in modes]

    table = zernike.RZern(degree)
    place = {
        (int(n), int(m)): k for k, (n, m) in enumerate(zip(table.ntab, table.mtab, strict=True))
    }
    calls: dict[str, Call] = {
        "ZERNIPAX unique": with_jax(zernipax.zernike_radial_unique),
        "ZERNIPAX cpu": with_jax(zernipax.zernike_radial_cpu),
        "ZERNIPAX gpu, on the CPU": with_jax(zernipax.zernike_radial_gpu, on_device[:, None]),
        "prysm": with_prysm,
        "zernike": lambda: [table.Rnm(place[mode], rho) for mode in modes],
    }
    if degree <= ZERNPY_HIGHEST_DEGREE:
        polynomials = [zernpy.ZernPol(n=n, m=m) for n, m in modes]
        calls["zernpy"] = lambda: [polynomial.radial(rho) for polynomial in polynomials]
    return calls


def disc(coefficients: Array, values: Array, x: Array, y: Array) -> dict[str, dict[str, Call]]:
    """By job and peer, from Cartesian coordinates; Noll's order, unit RMS."""
    terms = len(coefficients)
    modes = [prysm.noll_to_nm(j) for j in range(1, terms + 1)]
    surface = galsim.zernike.Zernike(np.append(0, coefficients))

    def prysm_modes() -> Array:
        return prysm.zernike_nm_sequence(modes, np.hypot(x, y), np.arctan2(y, x))

    def prysm_sum() -> Array:
        return sum(c * mode for c, mode in zip(coefficients, prysm_modes(), strict=True))

    def prysm_gradient() -> Array:
        rho, theta = np.hypot(x, y), np.arctan2(y, x)
        by_rho, by_theta = np.zeros_like(x), np.zeros_like(x)
        for c, mode in zip(coefficients, modes, strict=True):
            radial_part, angular_part = prysm.zernike_nm_der(*mode, rho, theta)
            by_rho += c * radial_part
            by_theta += c * angular_part
        return [(by_rho * x - by_theta * y / rho) / rho, (by_rho * y + by_theta * x / rho) / rho]

    def hcipy_basis() -> Array:
        grid = hcipy.CartesianGrid(hcipy.UnstructuredCoords([x, y]))
        return hcipy.make_zernike_basis(terms, 2, grid, radial_cutoff=False)

    def galsim_fit() -> Array:
        return np.linalg.lstsq(galsim.zernike.zernikeBasis(terms, x, y)[1:].T, values)[0]

    return {
        "sum": {
            "prysm": prysm_sum,
            "GalSim": lambda: surface.evalCartesian(x, y),
            "HCIPy": lambda: hcipy_basis().linear_combination(coefficients),
        },
        "gradient": {"prysm": prysm_gradient, "GalSim": lambda: surface.evalCartesianGrad(x, y)},
        "fit": {
            "prysm": lambda: prysm.lstsq(list(prysm_modes()), values),
            "GalSim": galsim_fit,
            "HCIPy": lambda: hcipy_basis().coefficients_for(values),
        },
    }


def algebra(a: Array, b: Array) -> dict[str, Call]:
    """GalSim's coefficients, from Noll's first. It keeps what it derives, so calls start anew."""

    def surface(coefficients: Array) -> galsim.zernike.Zernike:
        return galsim.zernike.Zernike(np.append(0, coefficients))

    def gradient() -> Array:
        whole = surface(a)
        return [whole.gradX.coef[1:], whole.gradY.coef[1:]]

    return {"product": lambda: [(surface(a) * surface(b)).coef[1:]], "gradient": gradient}


def values_and_slopes(coefficients: Array, x: Array, y: Array) -> tuple[Array, Array]:
    """By prysm's recurrences, as a referee for the algebra."""
    calls = disc(coefficients, x, x, y)
    return calls["sum"]["prysm"](), np.array(calls["gradient"]["prysm"]())
