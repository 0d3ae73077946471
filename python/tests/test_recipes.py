"""The recipes of docs/python-recipes.md, against what they say."""

import re
from types import SimpleNamespace

import exact
import numpy as np
import pytest
from editions import blocks_of, editions, run, text_of
from exact import close
from scipy.special import j0, j1

import zernix as zx

PAGE = "docs/python-recipes.md"
EDITIONS = editions("python-recipes.md", blocks_of(PAGE))
TERMS = np.linspace(50, 0, 37)


@pytest.fixture(scope="module", params=list(EDITIONS))
def it(request):
    return SimpleNamespace(**run(*EDITIONS[request.param]))


def test_every_recipe_of_cpp_is_there():
    headings = re.findall("^## .*", text_of("docs/recipes.md"), re.MULTILINE)
    assert re.findall("^## .*", text_of(PAGE), re.MULTILINE)[:11] == headings


def test_the_measurements(it):
    assert close(zx.fit(it.noll, it.camera, it.figure).coefficients, [0] * 4 + [*TERMS[4:]], 1e-12)
    assert close(it.figure_rms, np.linalg.norm(TERMS[4:]), 1e-12)
    assert close(it.wavefront, [0, *TERMS[1:]], 1e-12)
    assert close(it.sag(1, 0), 0.3) and it.eleventh == "spherical"


def test_the_ray(it):
    slope = (it.sag(0.12 + 1e-6, -0.28) - it.sag(0.12 - 1e-6, -0.28)) / 2e-6 / 25
    assert close(np.linalg.norm(it.reflected), 1)
    assert close(-it.reflected[0] / (1 + it.reflected[2]), slope, 1e-8)


def test_the_stars(it):
    assert close(it.stars[2][20, 20], zx.strehl(it.optics, [0, 0.08, 0.06]), 1e-12)
    across, pixel = np.linspace(0.505, 1.495, 100), 0
    for colour, share in (500, 0.25), (600, 0.5), (700, 0.25):
        side = 250 / colour
        fine = zx.psf(it.optics, it.nanometres / colour, side * across, side * (across - 1))
        pixel += share * np.pi / 4 * side**2 * fine.mean()
    assert close(it.photo[10, 11] / pixel, 1, 1e-4)
    for within in (1.22, 5):
        airy = 1 - j0(np.pi * within) ** 2 - j1(np.pi * within) ** 2
        assert close(it.encircled([0, 0, 0], within), airy, 1e-10)


def test_the_double_zernikes(it):
    design = it.field.matrix(it.sources.grid).reshape(-1, 6)
    terms = np.linalg.lstsq(design, it.at_sources.reshape(37, -1).T, rcond=None)[0]
    assert close(it.terms, terms.T, 1e-12) and it.at_star.shape == (37,)


def test_the_moments(it):
    assert close(abs(it.waves.adjoint(np.rot90(it.image), it.frame)) / it.pixels, it.invariants)
    assert close(it.rebuilt, it.image * it.frame.mask, 1e-5)
    assert close(it.tally[[0, 4]], [10_000, -5000 * np.sqrt(3)], 1e-12)


def test_the_stellarator(it):
    assert close(it.b_rho, exact.toroidal(it.torus.modes, 5, 0.5, 1.0, 0.2, (1, 0, 0)).sum(), 1e-9)


def test_the_uncertainty_and_the_ridge(it):
    design, data = it.noll.matrix(it.camera)[it.camera.mask], it.noisy[it.camera.mask]
    gram = design.T @ design
    assert close(it.uncertainty / np.sqrt(np.diag(np.linalg.inv(gram))), np.full(37, 3), 0.02)
    assert close(it.ridge, np.linalg.solve(gram + 100 * np.eye(37), design.T @ data), 1e-11)


def test_the_clipping(it):
    assert abs(zx.fit(it.noll, it.camera, it.spiked).coefficients - TERMS).max() > 3
    assert (abs(it.clipped.coefficients - TERMS) < 5 * it.uncertainty).all()


def test_the_hexagon(it):
    inside = it.hexikes[:, it.hexagon]
    assert close(inside @ inside.T / it.hexagon.sum(), np.eye(15), 1e-12)
    assert close(it.hexagon.mean(), 3 * np.sqrt(3) / 8, 0.01) and close(
        inside[0], 1 + 0 * inside[0]
    )


def test_the_cells(it):
    labels = np.zeros((9, 12), int)
    labels[1:3, 2:5], labels[4:8, 6:8], labels[7, 8] = 1, 2, 2
    rows, columns = np.nonzero(labels == 2)
    z = ((columns - 7) + 1j * (rows - 5.5)) / 3
    sums = [(exact.radial(n, m, abs(z)) * (z / abs(z)) ** m).sum() for n, m in it.orders.modes]
    assert close(it.cell_moments(labels, [(1.5, 3), (5.5, 7)], [2, 3])[1], np.abs(sums), 1e-12)
