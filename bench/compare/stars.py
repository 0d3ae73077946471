"""The race from coefficients to the image of a star. A peer keeps its basis and its transform."""

from collections.abc import Callable
from functools import partial

import hcipy
import numpy as np
import prysm.fttools
from pages import table, write_section

import zernix as zx
from compare.images import bases
from compare.measuring import Array, measure, milliseconds, ratio, require_agreement

TERMS, PUPIL, IMAGE, REACH = 37, 512, 129, 16
ANGLES = np.linspace(-REACH, REACH, IMAGE)


def exact(waves: Array, angles: Array = ANGLES) -> Array:
    """By a polar Gauss rule of 30,000 nodes, with prysm's modes."""
    squares, weights = np.polynomial.legendre.leggauss(100)
    nodes = np.outer(np.sqrt((1 + squares) / 2), np.exp(2j * np.pi * np.arange(300) / 300)).ravel()
    wavefront = waves @ bases(TERMS, nodes.real, nodes.imag)["prysm"]()
    pupil = np.repeat(weights / 600, 300) * np.exp(2j * np.pi * wavefront)
    along_x, along_y = (np.exp(-1j * np.pi * np.outer(angles, z)) for z in (nodes.real, nodes.imag))
    return np.abs((along_y * pupil) @ along_x.T) ** 2


def peers(waves: Array) -> dict[str, Callable[[], Array]]:
    grid = hcipy.make_pupil_grid(PUPIL)  # a diameter of 1
    inside = np.hypot(grid.x, grid.y) <= 0.5
    basis = bases(TERMS, 2 * grid.x[inside], 2 * grid.y[inside])["prysm"]()
    peak = float(inside.sum())
    focal = hcipy.CartesianGrid(hcipy.SeparatedCoords([2 * np.pi * ANGLES] * 2))
    transform = hcipy.MatrixFourierTransform(grid, focal)
    per_lambda_over_d = (IMAGE - 1) / (2 * REACH)

    def pupil() -> Array:
        field = np.zeros(PUPIL**2, complex)
        field[inside] = np.exp(2j * np.pi * (waves @ basis))
        return field

    def by_hcipy() -> Array:
        field = transform.forward(hcipy.Field(pupil(), grid)) * (PUPIL**2 / peak)
        return np.abs(field.reshape(IMAGE, IMAGE)) ** 2

    def by_prysm() -> Array:
        field = prysm.fttools.mdft.dft2(pupil().reshape(PUPIL, PUPIL), per_lambda_over_d, IMAGE)
        return np.abs(field * (PUPIL * per_lambda_over_d / peak)) ** 2

    return {"HCIPy": by_hcipy, "prysm": by_prysm}


def report_stars() -> None:
    waves = np.append(0, np.random.default_rng(3).normal(size=TERMS - 1))
    waves *= 0.15 / np.linalg.norm(waves)
    ours: Callable[[], Array] = partial(
        zx.psf, zx.Basis(zx.first_modes("noll", TERMS), "rms"), waves, ANGLES, ANGLES
    )
    truth = exact(waves)
    rows, times = [], []
    for name, call in {"zernix": ours, **peers(waves)}.items():
        image, taken = measure(call)
        error = np.abs(image - truth).max()
        require_agreement(f"{name}'s image of a star", error, 1e-12 if name == "zernix" else 1e-3)
        times.append(taken)
        rows.append([name, milliseconds(taken), ratio(taken / times[0]), f"{error:.0e}"])
    write_section("performance.md", "star race", table(["", "ms", "× zernix", "error"], rows))
