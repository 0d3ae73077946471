"""Fits, transforms and diffraction."""

import exact
import numpy as np
import pytest
from exact import close, uniform

import zernix as zx

MODES = zx.modes_up_to(3)
BASIS = zx.Basis(MODES, "peak")
C = uniform(10, 10)
GRID = zx.PixelGrid(16, 20)
X, Y = np.broadcast_arrays((np.arange(20) - 9.5) / 7.5, (7.5 - np.arange(16)[:, None]) / 7.5)
IMAGE = exact.cartesian(MODES, X, Y) @ C


def surface(c, x, y):
    return exact.cartesian(MODES, x, y) @ c


@pytest.mark.parametrize("points", [GRID, zx.cartesian_points(X, Y)])
def test_a_fit_obeys_masks_weights_and_nan(points):
    bad = uniform(IMAGE.shape, 11) > 0.6
    spoiled = np.where(bad, 99, IMAGE)
    inside = np.hypot(X, Y) <= 1
    for data, weights in (
        (np.ma.array(spoiled, mask=bad), None),
        (np.asfortranarray(np.where(bad, np.nan, IMAGE)), None),
        (spoiled, ~bad),
        (spoiled, np.ma.array(np.ones_like(IMAGE), mask=bad)),
    ):
        result = zx.fit(BASIS, points, data, weights)
        assert close(result.coefficients, C)
        assert result.determined and result.rank == 10 and result.residual_rms < 1e-13
        assert (result.points_used, result.points_outside) == (
            (inside & ~bad).sum(),
            (~inside).sum(),
        )
    assert close(zx.Fitter(BASIS, points, ~bad).fit(spoiled), C)
    assert close(zx.Fitter(BASIS, points).fit(np.ma.array(spoiled, mask=bad)), C)
    assert np.isnan(zx.Fitter(BASIS, points).fit(np.where(bad, np.nan, IMAGE))).all()
    assert zx.fit(BASIS, points, IMAGE, keep_outside=True).points_used == IMAGE.size


def test_fits_of_slopes_and_of_the_torus():
    data = zx.slopes(*(exact.cartesian(MODES, X, Y, orders) @ C for orders in ((1, 0), (0, 1))))
    assert close(zx.fit(BASIS, GRID, data).coefficients[1:], C[1:])
    assert close(zx.Fitter(BASIS, GRID, slopes=True).fit(data, out=np.empty(10))[1:], C[1:])
    modes = zx.spectral_modes(M=1, N=1)
    axes = np.ix_([0.3, 0.9], [0, 2, 4], [0, 1, 2, 2.5])
    values = exact.toroidal(modes, 2, *axes) @ C[:9]
    assert close(
        zx.fit(zx.FourierZernike(modes, 2), zx.toroidal_grid(*axes), values).coefficients, C[:9]
    )
    assert not zx.fit(BASIS, zx.polar_points([0.1, 0.2], 0), [1, 2]).determined


def test_transforms():
    x, y = uniform(7, 12) / 2, uniform(7, 13) / 2
    assert close(surface(zx.rotate(BASIS, C, np.pi / 2), x, y), surface(C, y, -x))
    assert close(surface(zx.mirror(BASIS, C, "y"), x, y), surface(C, x, -y))
    assert close(surface(zx.rescale(BASIS, C, 0.5), x, y), surface(C, x / 2, y / 2))
    assert close(
        surface(zx.shift(BASIS, C, 0.1, -0.2, 0.5), x, y), surface(C, 0.1 + x / 2, y / 2 - 0.2)
    )
    for orders in ((1, 0), (0, 1)):
        assert close(
            surface(zx.differentiate(BASIS, C, orders), x, y),
            exact.cartesian(MODES, x, y, orders) @ C,
        )
    tilt, defocus = zx.Basis([(1, 1)], "peak"), zx.Basis([(0, 0), (2, 0)], "rms")
    assert close(surface(zx.multiply(tilt, 1, tilt, 3, BASIS), x, y), 3 * x * x)
    assert close(zx.convert([0, 1], defocus, BASIS), np.sqrt(3) * np.eye(10)[4])
    assert close([zx.rms(defocus, [3, 4]), zx.rms_about_mean(defocus, [3, 4])], [5, 4])
    with pytest.raises(ValueError, match=r"\(1, -1\)"):
        zx.convert(C, BASIS, defocus)
    tori = zx.FourierZernike([(0, 0, 1), (1, 1, 0)]), zx.FourierZernike([(1, 1, 0)])
    assert zx.convert([1, 2], *tori, dropped="discard").tolist() == [2]


def test_diffraction():
    defocus, tilt = zx.Basis([(2, 0)], "peak"), zx.Basis([(1, 1)], "peak")
    assert close(zx.strehl(defocus, 0.25), 4 / np.pi**2)
    airy = 2 * 0.28461534317975273 / np.pi  # J1(pi)
    assert close(zx.amplitude(tilt, 1, [2, 3], 0), [[1, airy]])
    assert close(zx.psf(tilt, 1, 2, [0, 1]), [[1], [airy**2]])
    assert close(zx.fourier_transform(zx.Basis([(0, 0)], "rms"), 2, 1, 0), [[2 * airy]])
