"""astropy's units: angles are converted, ratios are reduced, and the rest pass or are refused."""

import subprocess
import sys

import numpy as np
import pytest
from exact import close, uniform

import zernix as zx

u = pytest.importorskip("astropy.units")
Angle = pytest.importorskip("astropy.coordinates").Angle
CCDData = pytest.importorskip("astropy.nddata").CCDData
Column = pytest.importorskip("astropy.table").Column
MaskedColumn = pytest.importorskip("astropy.table").MaskedColumn
Masked = pytest.importorskip("astropy.utils.masked").Masked

BASIS = zx.Basis(zx.modes_up_to(3), "rms")
TORUS = zx.FourierZernike([(1, 1, -2), (2, -2, 1)], field_periods=3)
C = uniform(10, 40) / 10
RHO, THETA, ZETA = uniform(4, 41, 0.1, 1), uniform(4, 42, -3, 3), uniform(4, 43)
GRID = zx.PixelGrid(8, 9)
IMAGE = BASIS.synthesize(C, GRID)

HOLDERS = {
    "Quantity": lambda values, unit: values * unit,
    "Masked": lambda values, unit: Masked(values * unit, False),
    "ma": lambda values, unit: np.ma.array(values * unit),
    "CCDData": lambda values, unit: CCDData(values, unit=unit),
    "Column": lambda values, unit: Column(values, unit=unit),
    "MaskedColumn": lambda values, unit: MaskedColumn(values, unit=unit),
    "list": lambda values, unit: list(values * unit),
}


@pytest.fixture(params=list(HOLDERS))
def hold(request):
    return HOLDERS[request.param]


def test_angles_are_converted(hold):
    theta, zeta = hold(np.degrees(THETA), u.deg), hold(ZETA * 1000, u.mrad)
    for points in (zx.polar_points, zx.polar_grid):
        assert close(BASIS.matrix(points(RHO, theta)), BASIS.matrix(points(RHO, THETA)))
    for points in (zx.toroidal_points, zx.toroidal_grid):
        assert close(TORUS.matrix(points(RHO, theta, zeta)), TORUS.matrix(points(RHO, THETA, ZETA)))
    series = zx.Series(TORUS, [1, 2])
    assert close(series.up_to(1, RHO, theta, zeta), series.up_to(1, RHO, THETA, ZETA))
    assert close(series(RHO, hold(THETA * 1000, u.mm / u.m), ZETA), series(RHO, THETA, ZETA))


@pytest.mark.parametrize("right", [90 * u.deg, Angle("6h"), 0.25 * u.cycle, Masked(90 * u.deg)])
def test_one_angle(right):
    tilt = zx.Basis([(1, 1), (1, -1)], "peak")
    assert close(tilt.matrix(zx.polar_points(1, right)), [0, 1])
    assert close(zx.rotate(tilt, [1, 0], right), [0, 1])
    assert close(zx.Series(zx.FourierZernike([(1, -1, 0)]), 1)(1, right, 0), 1)


def test_each_part_of_a_list_has_its_own_unit():
    for theta in ([[90] * u.deg, [1] * u.rad, [2]], [(90 * u.deg,), [1000 * u.mrad], [2]]):
        expected = BASIS.matrix(zx.polar_points(1, [[np.pi / 2], [1], [2]]))
        assert close(BASIS.matrix(zx.polar_points(1, theta)), expected)


def test_ratios_are_reduced_in_coordinates(hold):
    rho, line = hold(RHO * 1000, u.mm / u.m), zx.Radial([(4, 0)])
    assert close(line.matrix(rho), line.matrix(RHO))
    for points in (zx.cartesian_points, zx.polar_points, zx.polar_grid):
        assert close(BASIS.matrix(points(rho, rho)), BASIS.matrix(points(RHO, RHO)))
    for points in (zx.toroidal_points, zx.toroidal_grid):
        assert close(TORUS.matrix(points(rho, 1, 2)), TORUS.matrix(points(RHO, 1, 2)))
    assert close(zx.Series(BASIS, C)(rho, rho), zx.Series(BASIS, C)(RHO, RHO))


def test_ratios_are_reduced_in_single_numbers():
    half = 500 * u.mm / u.m
    assert close(
        zx.shift(BASIS, C, half, -half, 50 * u.percent), zx.shift(BASIS, C, 0.5, -0.5, 0.5)
    )
    assert close(zx.rescale(BASIS, C, half), zx.rescale(BASIS, C, 0.5))
    assert close(zx.rotate(BASIS, C, half), zx.rotate(BASIS, C, 0.5))
    assert zx.Basis([(0, 0)], "rms", obscuration=half).obscuration == 0.5
    assert zx.PixelGrid(4, 4, radius=half).radius == 0.5


def test_ratios_are_reduced_in_diffraction(hold):
    waves, angles = hold(C / 1000, u.um / u.nm), hold(RHO * 100, u.percent)
    assert close(zx.strehl(BASIS, waves), zx.strehl(BASIS, C))
    for call in (zx.psf, zx.amplitude):
        assert close(call(BASIS, waves, angles, angles), call(BASIS, C, RHO, RHO))
    assert close(
        zx.fourier_transform(BASIS, C * u.nm, angles, angles),
        zx.fourier_transform(BASIS, C, RHO, RHO),
    )


@pytest.mark.parametrize("unit", [u.um, u.arcsec, u.rad, 1 / u.m])
def test_diffraction_refuses_any_other_unit(hold, unit):
    waves, angles = hold(C, u.Unit(unit)), hold(RHO, u.Unit(unit))
    with pytest.raises(TypeError, match="waves has the unit"):
        zx.strehl(BASIS, waves)
    for call in (zx.psf, zx.amplitude):
        with pytest.raises(TypeError, match="waves has the unit"):
            call(BASIS, waves, 0, 0)
    for call in (zx.psf, zx.amplitude, zx.fourier_transform):
        with pytest.raises(TypeError, match="u has the unit"):
            call(BASIS, C, angles, 0)
        with pytest.raises(TypeError, match="v has the unit"):
            call(BASIS, C, 0, angles)


@pytest.mark.parametrize("unit", [u.nm, u.deg, u.um / u.nm])
def test_data_weights_and_coefficients_keep_their_own_unit(hold, unit):
    image, weights = hold(IMAGE, unit), hold(np.ones(GRID.shape), unit)
    assert close(zx.fit(BASIS, GRID, image, weights).coefficients, C)
    assert close(zx.Fitter(BASIS, GRID, weights).fit(image), C)
    assert close(BASIS.adjoint(image, GRID), BASIS.adjoint(IMAGE, GRID))
    assert close(BASIS.synthesize(hold(C[None], unit), GRID), IMAGE)
    assert type(zx.mirror(BASIS, C * unit, "x")) is np.ndarray


def test_the_parts_of_one_input_take_the_unit_of_the_first():
    rows = [IMAGE[0] * u.nm, *(IMAGE[1:] / 1000 * u.um)]
    assert close(zx.fit(BASIS, GRID, rows).coefficients, C)
    assert close(BASIS.synthesize([C[0] * u.nm, *(C[1:] / 1000 * u.um)], GRID), IMAGE)
    _, x, y = BASIS.synthesize_up_to(1, C, GRID)
    data = zx.slopes(x * u.urad, y / 1000 * u.mrad)
    assert close(zx.fit(BASIS, GRID, data).coefficients[1:], C[1:])
    assert close(zx.Fitter(BASIS, GRID, slopes=True).fit(data)[1:], C[1:])


def test_what_passed_in_0_3_still_passes():
    at = zx.polar_points(RHO * u.m, THETA * u.pix)
    assert close(BASIS.matrix(at), BASIS.matrix(zx.polar_points(RHO, THETA)))
    assert close(BASIS.synthesize(list(C / 1000 * u.um / u.nm), GRID), IMAGE)
    rows = [IMAGE[0] * u.nm, *(IMAGE[1:] * u.adu)]
    assert close(zx.fit(BASIS, GRID, rows).coefficients, C)
    unknown = Column(RHO, unit="pupil radii")
    assert close(zx.Radial([(1, 1)]).synthesize(1, unknown), RHO)


def test_a_single_number_in_a_wrong_unit_is_refused():
    with pytest.raises(TypeError, match="angle has the unit 'm' but must be an angle"):
        zx.rotate(BASIS, C, 1 * u.m)
    with pytest.raises(TypeError, match="x0 has the unit 'mm'"):
        zx.shift(BASIS, C, 1 * u.mm, 0)
    with pytest.raises(TypeError, match="a coordinate has the unit 'mm'"):
        zx.cartesian_points([1 * u.mm, 2 * u.mm], 0)


def test_the_entries_of_a_joint_adjoint_take_the_unit_of_the_first():
    tilts, at = zx.Basis([(1, 1), (1, -1)], "peak"), zx.cartesian_points([0.1, 0.2], 0.3)
    values = [[0, 0] * u.um, [1, 1] * u.um, [1000, 1000] * u.nm]
    assert close(tilts.adjoint_up_to(1, values, at), [2, 2])


def test_zernix_does_not_import_astropy():
    program = """
import sys, numpy as np, zernix as zx
basis, masked = zx.Basis([(1, 1)], "rms"), np.ma.array([0.5], mask=True)
basis.synthesize([masked], zx.polar_points(range(1), masked), out=masked)
zx.rotate(basis, 0, np.ma.array(0.0))
print([name for name in sys.modules if "astropy" in name])
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
