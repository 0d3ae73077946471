"""Every way to hold a mask, on every input and on out=."""

from collections import deque

import exact
import numpy as np
import pytest
from exact import close, uniform

import zernix as zx

u = pytest.importorskip("astropy.units")
CCDData = pytest.importorskip("astropy.nddata").CCDData
NDData = pytest.importorskip("astropy.nddata").NDData
MaskedColumn = pytest.importorskip("astropy.table").MaskedColumn
Masked = pytest.importorskip("astropy.utils.masked").Masked

MODES = zx.modes_up_to(3)
BASIS = zx.Basis(MODES, "peak")
C = uniform(10, 30)
GRID = zx.PixelGrid(8, 10, radius=7)
X, Y = np.broadcast_arrays((np.arange(10) - 4.5) / 7, (3.5 - np.arange(8)[:, None]) / 7)
MATRIX = exact.cartesian(MODES, X, Y)
IMAGE = MATRIX @ C
BAD = uniform(IMAGE.shape, 31) > 0.6


class Variable:
    """As netCDF4's: no array itself, but it gives a masked one."""

    def __init__(self, values, mask):
        self.array = np.ma.array(values, mask=mask)

    def __array__(self, dtype=None, copy=None):
        return self.array


def elements(array):
    return [elements(part) for part in array] if np.ndim(array) else array


HOLDERS = {
    "ma": lambda values, mask: np.ma.array(values, mask=mask),
    "Masked": Masked,
    "masked Quantity": lambda values, mask: Masked(values * u.one, mask),
    "ma of a Quantity": lambda values, mask: np.ma.array(values * u.one, mask=mask),
    "CCDData": lambda values, mask: CCDData(values, mask=mask, unit=""),
    "NDData of flags": lambda values, mask: NDData(values, mask=4 * mask),
    "MaskedColumn": lambda values, mask: MaskedColumn(values, mask=mask),
    "__array__": Variable,
    "list of ma": lambda values, mask: list(np.ma.array(values, mask=mask)),
    "tuple of Masked": lambda values, mask: tuple(Masked(values, mask)),
    "deque": lambda values, mask: deque(Masked(values, mask)),
    "nested ma": lambda values, mask: elements(np.ma.array(values, mask=mask)),
    "nested Masked": lambda values, mask: elements(Masked(values, mask)),
}


@pytest.fixture(params=list(HOLDERS))
def hide(request):
    """Puts a wild number under the mask."""
    return lambda values, mask: HOLDERS[request.param](np.where(mask, 1e6, values), mask.copy())


def nan_just_at(found, mask):
    return np.array_equal(np.isnan(found), np.broadcast_to(mask, np.shape(found)))


@pytest.mark.parametrize("points", [GRID, zx.cartesian_points(X, Y)], ids=["pixels", "scattered"])
def test_masked_samples_and_weights_are_left_out(hide, points):
    spoiled, weights = np.where(BAD, 1e6, IMAGE), hide(np.ones(BAD.shape), BAD)
    for arguments in ([hide(IMAGE, BAD)], [spoiled, weights]):
        result = zx.fit(BASIS, points, *arguments)
        assert close(result.coefficients, C) and result.points_used == (~BAD).sum()
    assert close(zx.Fitter(BASIS, points).fit(hide(IMAGE, BAD)), C)
    assert close(zx.Fitter(BASIS, points, weights).fit(spoiled), C)
    assert close(BASIS.adjoint(hide(IMAGE, BAD), points), IMAGE[~BAD] @ MATRIX[~BAD])


def test_masked_slopes_are_left_out(hide):
    x, y = (exact.cartesian(MODES, X, Y, orders) @ C for orders in ((1, 0), (0, 1)))
    for data in (zx.slopes(hide(x, BAD), y), zx.slopes(x, hide(y, BAD))):
        assert close(zx.fit(BASIS, GRID, data).coefficients[1:], C[1:])
        assert close(zx.Fitter(BASIS, GRID, slopes=True).fit(data)[1:], C[1:])


def test_a_masked_coordinate_is_nan(hide):
    x, line = hide(X, BAD), zx.Radial([(2, 0)])
    assert nan_just_at(BASIS.synthesize(C, zx.cartesian_points(x, Y)), BAD)
    assert nan_just_at(BASIS.synthesize(C, zx.polar_points(0.5, x)), BAD)
    assert nan_just_at(line.matrix(x)[..., 0], BAD)
    assert nan_just_at(zx.Series(BASIS, C)(x, Y), BAD)
    assert nan_just_at(BASIS.synthesize(C, zx.polar_grid([0.5, 1], hide(X[0], BAD[0]))), BAD[0])
    result = zx.fit(BASIS, zx.cartesian_points(x, Y), IMAGE, keep_outside=True)
    assert close(result.coefficients, C) and result.points_not_finite == BAD.sum()


def test_a_masked_coefficient_is_nan(hide):
    mask = np.arange(10) == 4
    c = hide(C, mask)
    assert np.isnan(BASIS.synthesize(c, GRID)).all()
    assert np.isnan([zx.Series(BASIS, c)(0.1, 0.2), zx.rms(BASIS, c), zx.strehl(BASIS, c)]).all()
    assert nan_just_at(zx.mirror(BASIS, c, "x"), mask)
    assert nan_just_at(zx.convert(c, BASIS, BASIS), mask)


@pytest.mark.parametrize("call", [zx.psf, zx.amplitude, zx.fourier_transform])
def test_a_masked_angle_of_diffraction_is_nan(hide, call):
    angles, across, down = np.arange(3.0), np.array([0, 1, 0], bool), np.array([1, 0], bool)
    found = call(BASIS, C / 10, hide(angles, across), hide(angles[:2], down))
    assert nan_just_at(found, across | down[:, None])
    assert close(found[1, ::2], call(BASIS, C / 10, [0, 2], 1)[0])


@pytest.mark.parametrize("hidden", [np.ma.masked, Masked(0.5, True), Masked(0.5 * u.one, True)])
def test_a_masked_number_is_nan(hidden):
    assert np.isnan(zx.rotate(BASIS, C, hidden)[1])
    assert np.isnan(zx.rescale(BASIS, C, hidden)[1])
    assert np.isnan(zx.shift(BASIS, C, 0, hidden)[0])
    assert np.isnan(zx.Series(BASIS, C)(hidden, 0.5))
    assert close(BASIS.adjoint(hidden, GRID), 0 * C)


def test_rows_with_and_without_masks():
    rows = [IMAGE[0], list(IMAGE[1]), *np.ma.array(np.where(BAD, 1e6, IMAGE), mask=BAD)[2:]]
    assert close(zx.fit(BASIS, GRID, rows).coefficients, C)


def test_attributes_that_only_share_the_name_are_ignored():
    """xarray and pandas give a label of any name as an attribute."""

    class Labelled(np.ndarray):
        mask, unit = BAD, u.deg

    assert zx.fit(BASIS, GRID, IMAGE.view(Labelled)).points_used == IMAGE.size
    assert close(zx.Radial([(1, 1)]).synthesize(1, X.view(Labelled)), X)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(
    "x",
    [np.ma.array(X, mask=BAD), *(np.where(BAD, wild, X) for wild in (np.nan, np.inf, 1e200))],
    ids=["masked", "nan", "inf", "huge"],
)
def test_an_adjoint_ignores_where_a_masked_value_lies(x, order):
    points, values = zx.cartesian_points(x.copy(order), Y), np.ma.array(IMAGE, mask=BAD)
    assert close(BASIS.adjoint(values, points), IMAGE[~BAD] @ MATRIX[~BAD])
    assert not np.isfinite(BASIS.adjoint(IMAGE, points)).all()
    expected = [np.sum((IMAGE * (2 * X**2 - 1))[~BAD])]
    assert close(zx.Radial([(2, 0)]).adjoint(values, x.copy(order)), expected)


@pytest.mark.parametrize(
    ("plan", "grid", "sides"),
    [
        (BASIS, zx.polar_grid, (4, 5)),
        (zx.FourierZernike([(1, 1, -2), (3, -1, 1)]), zx.toroidal_grid, (4, 5, 3)),
    ],
)
def test_an_adjoint_on_a_grid_ignores_a_masked_line(plan, grid, sides):
    axes = [uniform(side, 32 + side, 0.1, 1) for side in sides]
    matrix, values = plan.matrix(grid(*axes)), uniform(sides, 33)
    for place in range(len(sides)):
        holed = [axis.copy() for axis in axes]
        holed[place][1] = np.nan
        mask = (np.indices(sides)[place] == 1) | (values > 0.5)
        found = plan.adjoint(np.ma.array(values, mask=mask), grid(*holed))
        assert close(found, values[~mask] @ matrix[~mask])
        mask[(1,) * len(sides)] = False
        assert np.isnan(plan.adjoint(np.ma.array(values, mask=mask), grid(*holed))).any()


OUTS = {
    "soft": lambda data: np.ma.array(data, mask=True),
    "hard": lambda data: np.ma.array(data, mask=True, hard_mask=True),
    "read-only mask": lambda data: np.ma.array(data, mask=np.broadcast_to(True, data.shape)),
    "Masked": lambda data: Masked(data, True),
    "masked Quantity": lambda data: Masked(data << u.nm, True),
}


@pytest.mark.parametrize("order", "CF")  # the points' order is written directly, the other copied
@pytest.mark.parametrize("wrap", OUTS.values(), ids=OUTS)
def test_out_loses_its_old_mask(wrap, order):
    at = zx.cartesian_points(X, Y)
    for call, expected in (
        (lambda out: BASIS.matrix(at, out=out), MATRIX),
        (lambda out: BASIS.synthesize(C, at, out=out), IMAGE),
        (lambda out: BASIS.synthesize_up_to(0, C, at, out=[out])[0], IMAGE),
        (lambda out: BASIS.adjoint(IMAGE, at, out=out), np.tensordot(IMAGE, MATRIX)),
        (lambda out: zx.Fitter(BASIS, at).fit(IMAGE, out=out), C),
        (lambda out: zx.Fitter(BASIS, at).fit(np.ma.array(IMAGE, mask=BAD), out=out), C),
    ):
        out = wrap(np.zeros(expected.shape, order=order))
        assert call(out) is out
        assert close(np.asarray(out), expected) and not out.mask.any()


@pytest.mark.parametrize("kind", ["hard", "Masked"])
def test_out_that_is_a_view_unmasks_only_its_part(kind):
    stack = OUTS[kind](np.zeros((4, *IMAGE.shape)))
    BASIS.synthesize_up_to(1, C, GRID, out=stack[1:])
    assert stack.mask[0].all() and not stack.mask[1:].any()


def test_out_spares_a_mask_that_it_shares():
    data = np.ma.array(IMAGE, mask=BAD.copy())
    for out in (np.ma.array(np.empty(IMAGE.shape), mask=data.mask), -data):
        BASIS.synthesize(C, GRID, out=out)
        assert not out.mask.any() and np.array_equal(data.mask, BAD)


def test_a_refused_call_leaves_the_mask_of_out():
    out = OUTS["soft"](np.zeros(IMAGE.shape))
    with pytest.raises(ValueError, match="one per mode"):
        BASIS.synthesize([1], GRID, out=out)
    assert out.mask.all()
