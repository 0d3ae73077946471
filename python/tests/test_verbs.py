"""Every verb, on every kind of points, with every derivative."""

import exact
import numpy as np
import pytest
from exact import close, uniform

import zernix as zx

RHO, THETA, ZETA = uniform((2, 3), 1, 0.1, 1), uniform(3, 2, -4, 4), uniform((2, 1), 3)
DISC = zx.modes_up_to(4)
TORUS = np.array([(0, 0, 0), (3, -1, 2), (3, -1, -1), (2, 2, -40), (4, 0, 3)])


def check_verbs(plan, points, derivative, matrix):
    c, values = uniform(plan.size, 4), uniform(matrix.shape[:-1], 5)
    adjoint = np.tensordot(values, matrix, values.ndim)
    for call, expected in (
        (lambda **out: plan.matrix(points, derivative=derivative, **out), matrix),
        (lambda **out: plan.synthesize(c, points, derivative=derivative, **out), matrix @ c),
        (lambda **out: plan.adjoint(values, points, derivative=derivative, **out), adjoint),
    ):
        assert close(call(), expected)
        wide = np.full((*expected.shape, 2), np.nan)
        for out in (
            np.empty(expected.shape),
            np.empty(expected.shape, order="F"),
            wide[::-1, ..., 0],
        ):
            assert call(out=out) is out
            assert close(out, expected)
        assert np.isnan(wide[..., 1]).all()


@pytest.mark.parametrize("order", range(5))
def test_radial(order):
    modes = [(4, 0), (7, -3), (30, 2)]
    matrix = np.stack([exact.radial(n, m, RHO, order) for n, m in modes], -1)
    check_verbs(zx.Radial(modes), RHO, order, matrix)
    assert close(
        zx.Radial(modes).synthesize_up_to(order, [1, 2, 3], RHO)[order], matrix @ [1, 2, 3]
    )


@pytest.mark.parametrize("orders", [(0, 0), (1, 0), (0, 1)])
def test_disc(orders):
    basis = zx.Basis(DISC, "peak")
    check_verbs(basis, zx.polar_points(RHO, THETA), orders, exact.polar(DISC, RHO, THETA, orders))
    rings = RHO[:, :1]
    check_verbs(basis, zx.polar_grid(rings, THETA), orders, exact.polar(DISC, rings, THETA, orders))
    check_verbs(
        basis, zx.cartesian_points(RHO, ZETA), orders, exact.cartesian(DISC, RHO, ZETA, orders)
    )
    x, y = (np.arange(5) - 1.5) / 2.2, (2.1 - np.arange(4)[:, None]) / 2.2
    inside = (np.hypot(x, y) <= 1)[..., None]
    grid = zx.PixelGrid(4, 5, centre_row=2.1, centre_column=1.5, radius=2.2)
    check_verbs(basis, grid, orders, inside * exact.cartesian(DISC, x, y, orders))
    assert (grid.x(4), grid.y(0), grid.contains(0, 4)) == (x[4], y[0, 0], False)


@pytest.mark.parametrize("orders", [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)])
def test_torus(orders):
    torus = zx.FourierZernike(TORUS, field_periods=5)
    matrix = exact.toroidal(TORUS, 5, RHO, THETA, ZETA, orders)
    check_verbs(torus, zx.toroidal_points(RHO, THETA, ZETA), orders, matrix)
    axes = np.ix_(RHO[0], THETA[:2], uniform(4, 6))
    check_verbs(torus, zx.toroidal_grid(*axes), orders, exact.toroidal(TORUS, 5, *axes, orders))


def test_second_derivatives():
    c = uniform(5, 7)
    found = zx.FourierZernike(TORUS, 5).synthesize_up_to(2, c, zx.toroidal_points(RHO, THETA, ZETA))
    assert len(found) == 10
    for place, orders in ((3, (0, 0, 1)), (4, (2, 0, 0)), (6, (1, 0, 1)), (9, (0, 0, 2))):
        assert close(found[place], exact.toroidal(TORUS, 5, RHO, THETA, ZETA, orders) @ c)
    saddle, out = zx.Basis([(2, -2)], "peak"), np.empty((6, 2, 3))
    saddle.synthesize_up_to(2, 1, zx.cartesian_points(RHO, ZETA), out=out)
    assert close(out, np.broadcast_arrays(2 * RHO * ZETA, 2 * ZETA, 2 * RHO, 0, 2, 0))
    assert close(
        saddle.synthesize_up_to(2, 1, zx.polar_points(RHO, THETA))[3],
        2 * np.sin(2 * THETA) + 0 * RHO,
    )


def test_series():
    c = uniform(5, 8)
    series = zx.Series(zx.FourierZernike(TORUS, 5), c)
    gradient = [
        exact.toroidal(TORUS, 5, RHO, THETA, ZETA, orders) @ c for orders in np.eye(4, 3, -1, int)
    ]
    point = float(RHO[0, 0]), THETA[0], ZETA[0, 0]
    assert type(series(*point)) is float
    assert close(series(*point), gradient[0][0, 0])
    assert close(series.up_to(1, *point), np.array(gradient)[:, 0, 0])
    assert close(series.up_to(1, RHO, THETA, ZETA), gradient)
    assert close(series(RHO, THETA, ZETA), gradient[0])
    defocus = zx.Series(zx.Basis([(2, 0)], "peak"), 1)
    assert defocus.up_to(2, 1, np.float32(0.5)) == (1.5, 4, 2, 4, 0, 4)
    assert zx.Series(zx.Radial([(4, 0)]), [2]).up_to(1, 0.5) == (-0.25, -6)


def test_lists():
    assert zx.first_modes("noll", 5).tolist() == [[0, 0], [1, 1], [1, -1], [2, 0], [2, -2]]
    assert zx.radial_modes_up_to(2).tolist() == [[0, 0], [1, 1], [2, 0], [2, 2]]
    assert (zx.to_mode("fringe37", 37), zx.to_mode("fringe", 37)) == ((12, 0), (6, 6))
    assert (zx.to_index("ansi", (2, 0)), zx.first_index("ansi")) == (4, 0)
    assert zx.classical_name(DISC[4]) == "defocus"
    assert (zx.find_mode(TORUS, (3, -1, -1)), zx.find_mode(DISC, (6, 0))) == (2, None)
    assert zx.spectral_modes(M=1, N=1, symmetry="sin").tolist() == [
        [0, 0, -1],
        [1, 1, -1],
        [1, -1, 0],
        [1, -1, 1],
    ]
    assert len(zx.spectral_modes(24, 12, 12, indexing="fringe", symmetry="cos")) == 2119
