"""The verbs' values at scattered points and on grids."""

from functools import cache

import exact
import explicit
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from cases import CASES, DISC, TORUS, C, all_close, orders_up_to
from exact import close, uniform

import zernix as zx
import zernix.jax as zj


def highest(name):
    """An annulus only has other tables, and high orders are long to compile."""
    return 3 if "annulus" in name else 5


@cache
def all_matrices(name):
    case = CASES[name]
    wanted = orders_up_to(highest(name), case.dimensions)
    return explicit.derivatives(case.modes_at, wanted, case.coordinates())


@pytest.mark.parametrize("name", CASES)
def test_every_derivative_of_every_verb(name, engine):
    case, expected = CASES[name], all_matrices(name)
    at, values = case.at(*case.coordinates()), uniform(expected.shape[:2], 3)
    order = highest(name)
    sums = zj.synthesize_up_to(case.plan, order, C, at, engine=engine)
    assert all_close(sums, list(expected @ C))
    lowest = list(expected[: len(orders_up_to(2, case.dimensions))])
    assert all_close(zj.matrix_up_to(case.plan, 2, at, engine=engine), lowest)
    back = zj.adjoint_up_to(case.plan, order, values, at, engine=engine)
    assert close(back, np.einsum("dp,dpi->i", values, expected), 1e-12)


@pytest.mark.parametrize(
    ("name", "derivative"), [("radial", 5), ("cartesian", (1, 3)), ("torus", (2, 1, 2))]
)
def test_one_derivative(name, derivative, engine):
    case, options = CASES[name], {"derivative": derivative, "engine": engine}
    place = orders_up_to(5, case.dimensions).index(tuple(np.atleast_1d(derivative)))
    expected, at, values = all_matrices(name)[place], case.at(*case.coordinates()), uniform(7, 3)
    assert close(zj.matrix(case.plan, at, **options), expected, 1e-12)
    assert close(zj.synthesize(case.plan, C, at, **options), expected @ C, 1e-12)
    assert close(zj.adjoint(case.plan, values, at, **options), values @ expected, 1e-12)


def agrees_on(grid, case, coordinates, engine, inside=True, fill=0.0):
    orders = orders_up_to(1, case.dimensions)
    matrices = explicit.derivatives(case.modes_at, orders, coordinates)
    values = np.where(inside, uniform(matrices.shape[:-1], 4), np.nan)
    back = np.tensordot(np.where(inside, values, 0), matrices, values.ndim)

    @jax.jit
    def ours(c, values):
        def first(c):
            return zj.synthesize(case.plan, c, grid, engine=engine)

        return (
            jnp.stack(zj.synthesize_up_to(case.plan, 1, c, grid, engine=engine)),
            zj.adjoint_up_to(case.plan, 1, values, grid, engine=engine),
            zj.matrix(case.plan, grid, derivative=orders[1], engine=engine),
            jax.jacfwd(first)(c),
            jax.vjp(first, c)[1](values[0])[0],
        )

    column = np.asarray(inside)[..., None]
    return all_close(
        ours(C, values),
        (
            np.where(inside, matrices @ C, fill),
            back,
            np.where(column, matrices[1], fill),
            np.where(column, matrices[0], 0),
            np.tensordot(np.where(inside, values[0], 0), matrices[0], values.ndim - 1),
        ),
    )


RHO, THETA, ZETA = np.array([0, 0.4, 1, 0.8]), np.array([0.3, -2, 5]), np.array([1.0, 0.1])


def test_a_polar_grid(engine):
    grid = zx.polar_grid(RHO, THETA)
    assert agrees_on(grid, CASES["polar annulus"], np.ix_(RHO, THETA), engine)


def test_a_toroidal_grid(engine):
    assert agrees_on(zx.toroidal_grid(RHO, THETA, ZETA), TORUS, np.ix_(RHO, THETA, ZETA), engine)


def test_fixed_scattered_points_stored_by_columns(engine):
    x, y = (np.asfortranarray(uniform((2, 3), seed, -0.7, 0.7)) for seed in (5, 6))
    assert agrees_on(zx.cartesian_points(x, y), DISC, (x, y), engine)


@pytest.mark.parametrize(
    "options", [{"fill": 7.0}, {"y_up": False, "keep_outside": True}], ids=["filled", "whole"]
)
def test_a_pixel_grid(options, engine):
    grid = zx.PixelGrid(9, 12, centre_row=4, centre_column=6, radius=5, **options)
    across, down = np.arange(12) - 6, np.arange(9)[:, None] - 4
    inside = (across**2 + down**2 <= 25) | grid.keep_outside  # with pixels on the rim
    coordinates = across / 5, down / (-5 if grid.y_up else 5)
    assert agrees_on(grid, CASES["cartesian annulus"], coordinates, engine, inside, grid.fill)


def test_a_fill_of_nan_stays_out_of_gradients(engine):
    grid = zx.PixelGrid(8, 8, fill=np.nan)
    total = jax.grad(lambda c: jnp.nansum(zj.synthesize(DISC.plan, c, grid, engine=engine)))
    x = np.linspace(-1, 1, 8)
    inside = np.hypot(x, x[:, None]) <= 1
    assert close(total(C), np.asarray(DISC.modes_at(x, -x[:, None]))[inside].sum(axis=0))


@cache
def precise_at_degree_50(obscuration):
    """The modes, rho, and the radial parts with their first two derivatives."""
    ends = np.array([0, 1e-9, 1e-4, 2e-3, 0.02])
    rho = obscuration + (1 - obscuration) * np.array([*ends, *(1 - ends), *uniform(8, 7, 0, 1)])
    modes = zx.modes_up_to(50)
    modes = modes[np.isin(np.abs(modes[:, 1]), (0, 1, 2, 11, 24, 37, 50))] if obscuration else modes

    @cache
    def radial(n, m, order):
        return explicit.precise_radial(n, m, rho, order, obscuration=obscuration, norm="rms")

    parts = [[radial(n, abs(m), order) for n, m in modes.tolist()] for order in range(3)]
    return modes, rho, np.transpose(parts, (0, 2, 1))


@pytest.mark.parametrize("obscuration", [0, 0.25, 0.875])
def test_the_accuracy_of_each_mode_to_degree_50(obscuration, engine):
    modes, rho, radial = precise_at_degree_50(obscuration)
    basis, theta = zx.Basis(modes, "rms", obscuration=obscuration), uniform(len(rho), 8, -7, 7)
    around = np.transpose([exact.harmonic(m, theta) for m in modes[:, 1]])
    polar = zj.matrix_up_to(basis, 2, zj.polar_points(rho, theta), engine=engine)
    for place, part in zip((0, 1, 3), radial, strict=True):
        assert np.all(np.abs(polar[place] - part * around) <= 1e-12 * np.abs(part).max(axis=0))

    # On the axes, x and y hold rho exactly.
    turns = np.arange(len(rho)) % 4
    at = zj.cartesian_points(
        rho * np.choose(turns, [1, 0, -1, 0]), rho * np.choose(turns, [0, 1, 0, -1])
    )
    expected = radial[0] * np.transpose([exact.harmonic(m, turns * np.pi / 2) for m in modes[:, 1]])
    c = uniform(len(modes), 9)
    assert close(zj.synthesize(basis, c, at, engine=engine), expected @ c, 1e-12)
    assert close(zj.adjoint(basis, theta, at, engine=engine), theta @ expected, 1e-12)


@pytest.mark.parametrize(("degree", "dtype", "bound"), [(1000, "f8", 1e-12), (100, "f4", 2e-5)])
def test_the_accuracy_at_the_highest_degree_of_plain_operations(degree, dtype, bound, engine):
    modes = [(degree, m) for m in (0, degree // 5, 2 * (degree * 9 // 40), degree)]
    rho = np.array([0, 1 / 64, 0.25, 0.5, 0.875, 1], dtype)
    found = zj.matrix_up_to(zx.Radial(modes), 5, rho, engine=engine)
    for order in (0, 5):
        expected = [exact.radial(n, m, rho.astype(float), order) for n, m in modes]
        assert close(found[order], np.transpose(expected), bound)


def test_a_bad_coordinate_shows_even_in_piston(engine):
    at = zj.cartesian_points([0.1, np.nan, 0.1], [0.2, 0.2, np.inf])
    values = zj.synthesize(zx.Basis([(0, 0)], "peak"), [2], at, engine=engine)
    assert values[0] == 2 and np.isnan(values[1:]).all()


def test_no_points_and_no_modes(engine):
    nowhere, nothing = zj.cartesian_points([], []), zx.Basis([], "rms")
    assert zj.synthesize(DISC.plan, C, nowhere, engine=engine).shape == (0,)
    assert close(zj.adjoint(DISC.plan, [], nowhere, engine=engine), 0 * C)
    assert close(zj.synthesize(nothing, [], zx.PixelGrid(2, 3), engine=engine), np.zeros((2, 3)))
    assert zj.matrix(nothing, zj.polar_points([0.5], 0), engine=engine).shape == (1, 0)
    each = jax.vmap(lambda c: zj.synthesize(DISC.plan, c, DISC.at(0.1, 0.2), engine=engine))
    assert each(np.zeros((0, len(C)))).shape == (0,)
