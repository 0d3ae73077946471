"""Quadrature, pieces of a fit, complex polynomials and algebra, against NumPy and closed forms."""

import pickle
from collections import deque
from dataclasses import asdict

import exact
import numpy as np
import pytest
from astropy import units
from astropy.nddata import NDData
from exact import close, uniform

import zernix as zx

BASIS = zx.Basis(zx.modes_up_to(3), "rms")
X, Y, DATA, WEIGHTS = (uniform(60, seed) / 2 for seed in range(4))
AT = zx.cartesian_points(X, Y)


def again(original):
    return pickle.loads(pickle.dumps(original))


def test_a_quadrature_is_exact():
    rule = again(zx.Quadrature(3, 0.5))
    assert (rule.degree, rule.obscuration, rule.weights.shape) == (3, 0.5, (2, 7))
    x = np.outer(rule.rho, np.cos(rule.theta))
    assert close(np.sum(rule.weights * x**6), 5 / 16 * (1 - 0.5**8) / 4 / (1 - 0.5**2))
    ring = zx.Basis([(0, 0), (1, 1)], "peak", obscuration=0.5)
    assert close(zx.analyze(ring, rule, 2 + x), [2, 1])
    with pytest.raises(ValueError, match="obscuration"):
        zx.analyze(BASIS, rule, x)


@pytest.mark.parametrize(
    "send", [lambda it: it, again, lambda it: zx.FitSummary(**asdict(it.summary()))]
)
def test_pieces_merge(send):
    one, other = zx.PartialFit(BASIS), zx.PartialFit(BASIS)
    assert not one.result().determined
    one.add(zx.cartesian_points(X[:20], Y[:20]), DATA[:20], abs(WEIGHTS[:20]))
    one.add(zx.cartesian_points([2, 0], 0), np.ma.array([1, 2], mask=[0, 1]))
    other.add(zx.cartesian_points(X[20:], Y[20:]), DATA[20:], abs(WEIGHTS[20:]))
    one.merge(send(other))
    roots = np.sqrt(abs(WEIGHTS))
    wanted = np.linalg.lstsq(BASIS.matrix(AT) * roots[:, None], DATA * roots, rcond=None)[0]
    found = one.result()
    assert close(found.coefficients, wanted, 1e-11)
    assert (found.points_used, found.points_outside, found.points_not_finite) == (60, 1, 1)
    assert close(one.summary().value_weight, abs(WEIGHTS).sum())


def test_pieces_may_be_slopes_or_on_a_torus():
    pieces = zx.PartialFit(BASIS, keep_outside=True)
    pieces.add(AT, zx.slopes(2, 0))
    pieces.add(zx.cartesian_points(2, 0), 7)
    assert close(again(pieces).result().coefficients, np.eye(10)[0] * 3 + np.eye(10)[2], 1e-12)
    torus = zx.PartialFit(zx.FourierZernike([(1, 1, 0)]))
    torus.add(zx.toroidal_points(0.5, 0, 1), 3)
    assert close(torus.result().coefficients, [6])


def test_a_refused_piece_changes_nothing():
    pieces = zx.PartialFit(BASIS)
    pieces.add(AT, DATA)
    before = pieces.summary()
    for other in (zx.PartialFit(zx.Basis(BASIS.modes, "peak")), zx.FitSummary(np.eye(3))):
        with pytest.raises(ValueError, match="zernix"):
            pieces.merge(other)
    with pytest.raises(ValueError, match="negative"):
        pieces.add(AT, DATA, -1)
    assert pieces.summary() is before and not before.triangle.flags.writeable


def test_orthonormalize_is_the_inverse_of_a_triangle():
    roots = np.sqrt(abs(WEIGHTS) / abs(WEIGHTS).sum())
    triangle = np.linalg.qr(BASIS.matrix(AT) * roots[:, None], "r")
    wanted = np.linalg.inv(triangle * np.sign(np.diag(triangle))[:, None])
    assert close(zx.orthonormalize(BASIS, AT, abs(WEIGHTS)), wanted, 1e-11)


@pytest.mark.parametrize("norm", ["peak", "rms"])
def test_complex_polynomials(norm):
    basis = again(zx.ComplexBasis([(0, 0), (3, -1), (2, 2), (4, 0), (3, -1)], norm))
    z = X + 1j * Y
    scales = np.sqrt(basis.modes[:, 0] + 1) if norm == "rms" else 1
    matrix = scales * np.transpose(
        [exact.radial(n, abs(m), abs(z)) * (z / abs(z)) ** m for n, m in basis.modes]
    )
    c, values = DATA[:5] + 1j * DATA[5:10], DATA + 1j * WEIGHTS
    assert np.allclose(basis.matrix(AT), matrix, 0, 1e-13)
    assert np.allclose(basis.synthesize(c, AT), matrix @ c, 0, 1e-13)
    assert np.allclose(basis.synthesize(c.real.tolist(), AT), matrix @ c.real, 0, 1e-13)
    assert np.allclose(basis.adjoint(values, AT), values @ matrix.conj(), 0, 1e-13)
    hidden = np.ma.array(values, mask=X > 0)
    wanted = np.array([hidden.filled(0), DATA]) @ matrix.conj()
    assert np.allclose(basis.adjoint_each([hidden, DATA], AT), wanted, 0, 1e-13)
    by_y = zx.ComplexBasis([(2, 2)], "peak").matrix(AT, derivative=(0, 1))[:, 0]
    assert np.allclose(by_y, 2j * z, 0, 1e-14)
    assert basis == zx.ComplexBasis(basis.modes, norm) != zx.ComplexBasis(abs(basis.modes), norm)
    tagged = zx.ComplexBasis(basis.modes, norm)
    tagged.label = "cells"
    assert tagged != basis


def test_complex_values_keep_their_masks_and_units():
    piston, at = zx.ComplexBasis([(0, 0)], "rms"), zx.cartesian_points([[0], [0]], 0)
    rows = [NDData(np.array([1.0]), unit="nm"), [1j] * units.um]
    assert np.isclose(piston.adjoint(rows, at)[0], 1 + 1000j)
    hidden = deque([np.ma.array([[1j], [100j]], mask=[0, 1])])
    assert piston.adjoint_each(hidden, at).tolist() == [[1j]]


def test_a_complex_image_has_the_fill_outside():
    basis, grid = zx.ComplexBasis([(1, 1)], "rms"), zx.PixelGrid(3, 3, fill=7)
    for image in (basis.matrix(grid)[..., 0], basis.synthesize([1], grid)):
        assert image[0, 0] == 7 and np.isclose(image[0, 1], np.sqrt(2) * 1j)


def test_one_radial_polynomial():
    assert close(zx.radial(5, -1, X, derivative=2), 200 * X**3 - 72 * X)
    found = zx.radial_coefficients(100, 2)
    assert sum(found) == 1 and max(found) > 2**100 and len(found) == 101
    assert sum(p * c for p, c in enumerate(found)) == (100 * 102 - 4) // 2
    with pytest.raises(ValueError, match=r"\(3, 0\)"):
        zx.radial_coefficients(3, 0)


def test_monomials():
    xy = zx.to_monomials(BASIS, DATA[:10])
    assert close(np.polynomial.polynomial.polyval2d(X, Y, xy), BASIS.synthesize(DATA[:10], AT))
    assert close(zx.from_monomials(BASIS, np.ascontiguousarray(xy)), DATA[:10])
    with pytest.raises(ValueError, match="zernix"):
        zx.from_monomials(BASIS, np.eye(3))
    assert close(
        zx.from_monomials(zx.Basis([(0, 0)], "rms"), [[0, 0, 1]], dropped="discard"), [0.25]
    )


def test_turbulence_has_nolls_variances():
    found = zx.kolmogorov_covariance(zx.Basis(zx.first_modes("noll", 11), "rms"), 8)
    assert close(np.diag(found)[[1, 3, 10]] / 32 / [0.448, 0.0232, 0.00245], np.ones(3), 5e-3)
