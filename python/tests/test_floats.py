"""Coordinates in float32 have the rim and the rank that they have in C++."""

import copy
import pickle

import numpy as np
import pytest
from exact import close

import zernix as zx

TILTS = zx.Basis([(1, 1), (1, -1)], "peak")
ROUND = zx.Basis([(0, 0), (2, 0)], "peak")
THETA = np.linspace(0, 2 * np.pi, 500, endpoint=False)
X, Y = np.cos(THETA).astype(np.float32), np.sin(THETA).astype(np.float32)
EPSILON = np.finfo(np.float32).eps
KINDS = {
    "polar_points": (TILTS, lambda rho: zx.polar_points(rho[:, None], THETA)),
    "polar_grid": (TILTS, lambda rho: zx.polar_grid(rho, THETA)),
    "toroidal_points": (
        zx.FourierZernike([(1, 1, 0)]),
        lambda rho: zx.toroidal_points(rho[:, None], THETA, 0),
    ),
    "toroidal_grid": (zx.FourierZernike([(1, 1, 0)]), lambda rho: zx.toroidal_grid(rho, THETA, 0)),
}


@pytest.mark.parametrize(
    "given",
    [(X, Y), (X.astype(">f4"), Y.astype(float)), (list(X), list(Y)), ([np.ma.array(X)], [Y * 1])],
    ids=["float32", "one of two", "scalars", "rows"],
)
def test_the_rim_is_kept(given):
    points = zx.cartesian_points(*given)
    result = zx.fit(TILTS, points, np.reshape(X, points.shape))
    assert (result.points_used, result.points_outside) == (500, 0)
    assert close(result.coefficients, [1, 0])
    assert zx.Fitter(TILTS, points).points_used == 500
    assert zx.Fitter(TILTS, points, 2, slopes=True).points_used == 500


def test_doubles_have_no_such_margin():
    assert zx.fit(TILTS, zx.cartesian_points(X.astype(float), Y.astype(float)), X).points_outside


@pytest.mark.parametrize(("plan", "points"), KINDS.values(), ids=KINDS)
def test_the_margin_is_a_few_roundings(plan, points):
    rho = np.array([0.5, 1 + 3 * EPSILON, 1 + 5 * EPSILON], np.float32)
    assert zx.fit(plan, points(rho), 1).points_outside == 500
    assert zx.fit(plan, points(rho.astype(float)), 1).points_outside == 1000


@pytest.mark.parametrize(
    "points",
    [
        zx.cartesian_points(X * np.float32(0.7), Y * np.float32(0.7)),
        zx.polar_grid(np.array([0.5, 0.5 + EPSILON], np.float32), THETA),
    ],
    ids=["scattered", "grid"],
)
def test_one_ring_cannot_tell_piston_from_defocus(points):
    result = zx.fit(ROUND, points, 1)
    assert not result.determined and result.rank == 1 and np.isnan(result.coefficients).all()
    with pytest.warns(RuntimeWarning, match="determine.*float32"):
        fitter = zx.Fitter(ROUND, points)
    assert np.isnan(fitter.fit(1)).all()
    assert fitter.points_used == result.points_used and fitter.condition > 5e5


def test_a_fitter_still_refuses_what_no_precision_would_determine():
    with pytest.raises(ValueError, match="determine"):
        zx.Fitter(ROUND, zx.polar_points(np.float32(0.5), THETA))


def test_a_masked_frame_has_the_same_rim():
    outside = np.hypot(X, Y, dtype=float) > 1 + 1e-12
    frame = np.ma.array(X, mask=~outside)
    assert close(zx.Fitter(TILTS, zx.cartesian_points(X, Y)).fit(frame), [1, 0])


@pytest.mark.parametrize(
    "again", [copy.copy, copy.deepcopy, lambda p: pickle.loads(pickle.dumps(p))]
)
def test_copies_keep_the_rules(again):
    assert zx.fit(TILTS, again(zx.cartesian_points(X, Y)), X).points_used == 500
    assert zx.fit(TILTS, again(zx.polar_grid(np.float32(1 + EPSILON), THETA)), 1).points_used == 500


def test_float16_has_the_rules_of_float32():
    rho = np.array([0.5, 1 + 3 * float(EPSILON), 1 + 5 * float(EPSILON)])
    assert zx.fit(TILTS, zx.polar_grid(rho, THETA.astype(np.float16)), 1).points_outside == 500
