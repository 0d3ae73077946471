"""Every verb, on every kind of points, with every derivative."""

import pickle
from functools import partial

import exact
import numpy as np
import pytest
from exact import close, uniform

import zernix as zx

RHO, THETA, ZETA = uniform((2, 3), 1, 0.1, 1), uniform(3, 2, -4, 4), uniform((2, 1), 3)
DISC = np.concatenate([zx.modes_up_to(4), [(9, -3), (7, 7), (10, 0)]])
TORUS = np.array([(0, 0, 0), (3, -1, 2), (3, -1, -1), (2, 2, -40), (4, 0, 3)])
WIDE_TORUS = np.concatenate([TORUS, [(9, -3, 1), (6, 6, -2)]])


def up_to(order, dimensions):
    """In the manual's order."""
    every = (each for each in np.ndindex((order + 1,) * dimensions) if sum(each) <= order)
    return sorted(every, key=lambda each: (sum(each), [-part for part in each]))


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


@pytest.mark.parametrize("order", range(6))
def test_radial(order):
    modes = [(4, 0), (7, -3), (30, 2)]
    matrix = np.stack([exact.radial(n, m, RHO, order) for n, m in modes], -1)
    check_verbs(zx.Radial(modes), RHO, order, matrix)
    assert close(
        zx.Radial(modes).synthesize_up_to(order, [1, 2, 3], RHO)[order], matrix @ [1, 2, 3]
    )


@pytest.mark.parametrize("orders", up_to(5, 2))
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


@pytest.mark.parametrize("orders", up_to(5, 3))
def test_torus(orders):
    torus = zx.FourierZernike(WIDE_TORUS, field_periods=5)
    matrix = exact.toroidal(WIDE_TORUS, 5, RHO, THETA, ZETA, orders)
    check_verbs(torus, zx.toroidal_points(RHO, THETA, ZETA), orders, matrix)
    axes = np.ix_(RHO[0], THETA[:2], uniform(4, 6))
    check_verbs(
        torus, zx.toroidal_grid(*axes), orders, exact.toroidal(WIDE_TORUS, 5, *axes, orders)
    )


def samples():
    """A plan, its points, and the exact matrix there as a function of the orders."""
    basis, torus = zx.Basis(DISC, "peak"), zx.FourierZernike(WIDE_TORUS, 2)
    rho = np.append(uniform(19, 9, 0, 1), 0)
    theta, zeta = uniform((2, 20), 10, -4, 4)
    x, y = rho * np.cos(theta), rho * np.sin(theta)
    rings, axes = rho[-3:, None], np.ix_(rho[-2:], theta[:3], zeta[:2])
    u, v = (np.arange(4) - 1.5) / 2, (1 - np.arange(3)[:, None]) / 2
    cases = {
        "rho": (zx.Radial(DISC), rho, lambda d: exact.polar(abs(DISC), rho, 0, (*d, 0))),
        "polar": (basis, zx.polar_points(rho, theta), partial(exact.polar, DISC, rho, theta)),
        "rings": (basis, zx.polar_grid(rings, THETA), partial(exact.polar, DISC, rings, THETA)),
        "xy": (basis, zx.cartesian_points(x, y), partial(exact.cartesian, DISC, x, y)),
        "one": (basis, zx.cartesian_points(0.3, 0.8), partial(exact.cartesian, DISC, 0.3, 0.8)),
        "pixels": (basis, zx.PixelGrid(3, 4, radius=2), partial(exact.cartesian, DISC, u, v)),
        "flux": (
            torus,
            zx.toroidal_points(rho, theta, zeta),
            partial(exact.toroidal, WIDE_TORUS, 2, rho, theta, zeta),
        ),
        "surfaces": (torus, zx.toroidal_grid(*axes), partial(exact.toroidal, WIDE_TORUS, 2, *axes)),
    }
    return [pytest.param(*case, id=name) for name, case in cases.items()]


@pytest.mark.parametrize("order", range(6))
@pytest.mark.parametrize(("plan", "points", "matrix_of"), samples())
def test_all_derivatives_up_to_an_order(plan, points, matrix_of, order):
    dimensions = 1 if isinstance(plan, zx.Radial) else plan.modes.shape[1]
    matrices = [matrix_of(orders) for orders in up_to(order, dimensions)]
    c = uniform(plan.size, 11)
    found = plan.matrix_up_to(order, points), plan.synthesize_up_to(order, c, points)
    for expected, matrix, values in zip(matrices, *found, strict=True):
        assert close(matrix, expected)
        assert close(values, expected @ c)
    sizes = [max(1, np.abs(matrix).max()) for matrix in matrices]  # so that each counts alike
    data = [uniform(matrices[0].shape[:-1], 12 + i) / size for i, size in enumerate(sizes)]
    back = sum(np.tensordot(d, m, np.ndim(d)) for d, m in zip(data, matrices, strict=True))
    assert close(plan.adjoint_up_to(order, data, points), back)


def test_a_point_is_left_out_of_a_joint_adjoint_where_all_its_values_are_masked():
    line = zx.Radial([(2, 0)])
    values = np.ma.array([[1, 1, 1], [1, 1, 1]], mask=[[0, 1, 1], [0, 0, 1]])
    assert close(line.adjoint_up_to(1, values, [0.5, 0.25, np.nan]), [-0.5 + 2 + 1])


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


def test_a_grid_with_a_hole():
    grid = pickle.loads(pickle.dumps(zx.PixelGrid(41, 41, obscuration=0.25)))
    squares = np.add.outer(*[np.arange(-20, 21) ** 2] * 2)
    inside = (squares >= 25) & (squares <= 400)
    assert grid.obscuration == 0.25 and grid.mask.dtype == bool
    assert np.array_equal(grid.mask, inside) and not grid.contains(20, 20)
    basis = zx.Basis(zx.first_modes("noll", 11), "rms")
    defocus = np.sqrt(3) * (squares / 200 - 1) * inside
    assert close(zx.fit(basis, grid, defocus).coefficients, np.eye(11)[3])
    assert close(basis.synthesize(np.eye(11)[3], grid), defocus)
    assert zx.PixelGrid(2, 3, obscuration=0.5, keep_outside=True).mask.tolist() == [[True] * 3] * 2
    with pytest.raises(ValueError, match="below 1"):
        zx.PixelGrid(4, 4, obscuration=1)
