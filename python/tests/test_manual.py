"""The code of the manual, as it is and as it was in each release."""

import re

import exact
import numpy as np
import pytest
from editions import blocks_of, editions, run, text_of
from exact import close

import zernix as zx

MANUAL = text_of("docs/python.md")
C = np.linspace(0.05, 0, 37)
LINE = re.search(r"`(zx\.fit\(.*?)`", text_of("README.md"))[1] + "\n"
EDITIONS = editions("python.md", [*blocks_of("docs/python.md"), LINE])
since_0_4 = pytest.mark.parametrize("name", [name for name in EDITIONS if name != "0.3.0"])


@pytest.fixture(scope="module", params=list(EDITIONS))
def edition(request):
    """The first block's names, the recipe for JAX or PyTorch, and the README's line."""
    first, *_, recipe, line = EDITIONS[request.param]
    return run(first), recipe, line


def rings(inner):
    """Gauss's points on the annulus, with weights that give the mean."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    rho = np.sqrt(inner**2 + (1 - inner**2) * (nodes[:, None] + 1) / 2)
    theta = np.arange(128) * 2 * np.pi / 128
    return rho * np.cos(theta), rho * np.sin(theta), weights[:, None] / 256


def test_the_released_blocks_are_found():
    assert "0.3.0" in EDITIONS


def test_every_call_in_the_table_exists():
    table = MANUAL[MANUAL.index("| topic | calls |") : MANUAL.index("Left to C++")]
    names = set(re.findall(r"`(\w+)`", table))
    assert names - set(zx.__all__) == {"matrix", "synthesize", "adjoint", "_up_to", "_each"}


def test_the_fit(edition):
    names, _, _ = edition
    result = names["result"]
    assert names["image"].shape == (480, 640)
    assert close(result.coefficients, C, 1e-12)
    assert result.determined and result.residual_rms < 1e-14


def test_the_sag(edition):
    names, _, _ = edition
    x, y = names["x"], names["y"]
    assert names["sag"].shape == (3, 5)
    series = zx.Series(names["basis"], C)
    assert close(names["sag"], [[series(a, b) for a in x] for b in y[:, 0]], 1e-12)


def test_the_star(edition):
    names, _, _ = edition
    x, y, weights = rings(0.3)
    pupil = weights * np.exp(2j * np.pi * names["basis"].synthesize(C, zx.cartesian_points(x, y)))
    u, v = names["angles"][24:41:4], names["angles"][26:39:4]
    star = [[abs(np.sum(pupil * np.exp(-1j * np.pi * (a * x + b * y)))) ** 2 for a in u] for b in v]
    assert names["star"].shape == (65, 65)
    assert close(names["star"][26:39:4, 24:41:4], star, 1e-12)


def test_the_slopes_and_the_torus(edition):
    names, _, _ = edition
    slopes = [exact.radial(n, m, names["x"], 1) for n, m in ((4, 0), (6, 2))]
    assert close(names["slopes"], np.transpose(slopes))
    for name, orders in zip(
        ("value", "by_rho", "by_theta", "by_zeta"), np.eye(4, 3, -1, int), strict=True
    ):
        term = exact.toroidal(np.array([(1, 1, -2)]), 5, 0.5, 1.0, 0.2, orders)[0]
        assert close(names[name], 3 * term)


@since_0_4
def test_the_matrix_of_pixels(name):
    names = run(*EDITIONS[name][:2])
    matrix = names["basis"].matrix(names["grid"])
    assert np.shares_memory(matrix.reshape(-1, 37, order="F"), matrix)
    assert close(names["moments"], names["basis"].adjoint(names["image"], names["grid"]), 1e-12)


@since_0_4
def test_the_stacks(name):
    names = run(EDITIONS[name][2], np=np, zx=zx)
    assert names["cube"].shape == (10, 100, 32, 32) and names["cube"].dtype == np.float32
    assert close(names["found"], names["terms"], 1e-6)
    assert close(names["moments"][..., 0], names["cube"].sum(axis=(2, 3), dtype=float))


@since_0_4
def test_the_phase_retrieval(name):
    names = run(EDITIONS[name][3], np=np, zx=zx)
    assert np.linalg.norm(names["truth"]) > 0.09
    assert np.linalg.norm(names["retrieved"] - names["truth"]) < 0.002


def test_the_line_of_the_readme(edition):
    image = zx.Basis(zx.first_modes("noll", 37), "rms").synthesize(C, zx.PixelGrid(48, 64))
    assert close(eval(edition[2], {"zx": zx, "image": image}).coefficients, C)


def test_the_recipe(edition):
    framework = "torch" if "import torch" in edition[1] else "jax"
    pytest.importorskip(framework)
    names = dict(edition[0])
    exec(edition[1], names)
    basis, x = names["basis"], names["x"]
    at = zx.cartesian_points(x, x / 2)
    by_x, by_y = (basis.matrix(at, derivative=orders).sum(axis=1) for orders in ((1, 0), (0, 1)))
    if framework == "jax":
        gradient = names["gradient"]
        value = names["jax"].jit(names["surface"])(C, x, x / 2)
    else:
        gradient = names["c"].grad, names["along"].grad
        value = names["Surface"].apply(*map(names["torch"].tensor, (C, x, x / 2)))
    assert close(gradient[0], basis.matrix(at).sum(axis=0))
    assert close(gradient[1], by_x + by_y / 2)
    assert close(value, basis.matrix(at) @ C)
