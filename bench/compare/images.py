"""The race on an image: the set-up, and each further frame. A peer keeps its basis as a matrix."""

import time
from collections.abc import Callable
from functools import partial

import galsim.zernike
import hcipy
import numpy as np
import prysm.polynomials as prysm
from pages import table, write_section

import zernix as zx
from compare.measuring import Array, measure, milliseconds, require_agreement

SIDE = 512
CENTRE_ROW, CENTRE_COLUMN, RADIUS = 254.3, 259.6, 250.0


def timed(call: Callable[[], Array]) -> tuple[Array, float]:
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def pupil() -> tuple[Array, Array, Array]:
    """Which pixels are inside, and their x and y."""
    rows, columns = np.indices((SIDE, SIDE))
    x, y = (columns - CENTRE_COLUMN) / RADIUS, (CENTRE_ROW - rows) / RADIUS
    inside = np.hypot(x, y) <= 1
    return inside, x[inside], y[inside]


def bases(terms: int, x: Array, y: Array) -> dict[str, Callable[[], Array]]:
    """Calls that give the modes at the pixels, one row per mode."""
    modes = [prysm.noll_to_nm(j) for j in range(1, terms + 1)]

    def by_hcipy() -> Array:
        grid = hcipy.CartesianGrid(hcipy.UnstructuredCoords([x, y]))
        return hcipy.make_zernike_basis(terms, 2, grid, radial_cutoff=False).transformation_matrix.T

    return {
        "prysm": lambda: np.array(
            list(prysm.zernike_nm_sequence(modes, np.hypot(x, y), np.arctan2(y, x)))
        ),
        "HCIPy": by_hcipy,
        "GalSim": lambda: galsim.zernike.zernikeBasis(terms, x, y)[1:],
    }


def race(terms: int) -> list[list[str]]:
    inside, x, y = pupil()
    generator = np.random.default_rng(terms)
    coefficients, frame = generator.normal(size=terms), generator.normal(size=(SIDE, SIDE))

    def plan() -> tuple[zx.Basis, zx.PixelGrid]:
        grid = zx.PixelGrid(
            SIDE, SIDE, centre_row=CENTRE_ROW, centre_column=CENTRE_COLUMN, radius=RADIUS
        )
        return zx.Basis(zx.first_modes("noll", terms), "rms"), grid

    (ours, grid), plan_time = timed(plan)
    fitter, fitter_time = timed(lambda: zx.Fitter(*plan()))
    calls = (
        partial(ours.synthesize, coefficients, grid),
        partial(ours.adjoint, frame, grid),
        partial(fitter.fit, frame),
    )
    answers, times = zip(*map(measure, calls), strict=True)

    def checked(name: str, job: int, call: Callable[[], Array]) -> float:
        theirs, taken = measure(call)
        difference = np.abs(theirs - answers[job]).max() / np.abs(answers[job]).max()
        require_agreement(f"{name}'s image job {job}", difference, 1e-6)
        return taken

    def as_image(values: Array) -> Array:
        image = np.zeros((SIDE, SIDE))
        image[inside] = values
        return image

    def stored(name: str, make: Callable[[], Array]) -> list[float]:
        basis, basis_time = timed(make)
        inverse, inverse_time = timed(partial(pseudo_inverse, basis))
        return [
            basis_time,
            checked(name, 0, lambda: as_image(coefficients @ basis)),
            checked(name, 1, lambda: basis @ frame[inside]),
            basis_time + inverse_time,
            checked(name, 2, lambda: inverse @ frame[inside]),
        ]

    def by_horner() -> Array:
        return as_image(galsim.zernike.Zernike(np.append(0, coefficients)).evalCartesian(x, y))

    results = {"zernix": [plan_time, times[0], times[1], fitter_time, times[2]]}
    results |= {name: stored(name, make) for name, make in bases(terms, x, y).items()}
    rows = [[str(terms), name, *map(milliseconds, row)] for name, row in results.items()]
    horner = milliseconds(checked("GalSim", 0, by_horner))
    return [*rows, [str(terms), "GalSim, with no basis", "", horner, "", "", ""]]


def pseudo_inverse(basis: Array) -> Array:
    """By the normal equations, which are safe on a whole pupil and much quicker than an SVD."""
    return np.linalg.inv(basis @ basis.T) @ basis


def report_images() -> None:
    header = ["terms", "", "set-up: ms", "image", "adjoint", "set-up of a fit", "fit of a frame"]
    rows = [row for terms in (37, 231) for row in race(terms)]
    write_section("performance.md", "image race", table(header, rows))
