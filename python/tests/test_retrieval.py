"""Beams and gradients of diffraction, and the phase retrieval that is built on them."""

import runpy

import numpy as np
import pytest
from astropy import units
from editions import ROOT
from exact import close

import zernix as zx

BASIS = zx.Basis(zx.modes_up_to(3), "rms", obscuration=0.2)
WAVES, BEAM = np.random.default_rng(0).normal(size=(2, 10)) / 20
U, V = np.array([0, 0.7, -1.5]), np.array([0.3, 2])
WEIGHTS = np.arange(1.0, 7).reshape(2, 3)


def test_a_gaussian_beam_on_the_axis():
    basis, mean = zx.Basis([(0, 0), (2, 0)], "peak"), (1 - np.exp(-10)) / 10
    assert close(zx.amplitude(basis, [0, 0], 0, 0, [-5, -5]), [[mean]])
    assert close(zx.psf(basis, [0, 0], 0, 0, log_amplitude=[-5, -5]), [[mean**2]])


@pytest.mark.parametrize("weights", [WEIGHTS, np.asfortranarray(WEIGHTS), WEIGHTS.ravel().tolist()])
@pytest.mark.parametrize("beam", [None, BEAM])
def test_the_gradient_is_the_slope(weights, beam):
    def loss(step):
        at = np.array([WAVES, 0 * BEAM if beam is None else beam]) + step.reshape(2, 10)
        return np.sum(WEIGHTS * zx.psf(BASIS, at[0], U, V, at[1]))

    slopes = [(loss(step) - loss(-step)) / 2e-6 for step in np.eye(20) * 1e-6]
    found = zx.psf_gradient(BASIS, WAVES, U, V, weights, log_amplitude=beam)
    assert close(np.concatenate(found), slopes, 1e-8)


@pytest.mark.parametrize("weights", [WEIGHTS.T, WEIGHTS[0], 1, WEIGHTS.reshape(6, 1)])
def test_weights_must_have_the_shape_of_the_image(weights):
    with pytest.raises(ValueError, match="weights has shape"):
        zx.psf_gradient(BASIS, WAVES, U, V, weights)


def test_a_masked_weight_leaves_its_pixel_out():
    hidden = np.ma.masked_invalid(WEIGHTS * [1, np.nan, 1])
    angles = np.ma.masked_array(U, [0, 1, 0])
    without = zx.psf_gradient(BASIS, WAVES, U[::2], V, WEIGHTS[:, ::2])
    assert close(zx.psf_gradient(BASIS, WAVES, U, V, hidden), without)
    assert close(zx.psf_gradient(BASIS, WAVES, angles, V, hidden), without)
    assert np.isnan(zx.psf_gradient(BASIS, WAVES, angles, V, WEIGHTS)).all()


def test_a_beam_has_no_unit():
    in_percent = 100 * BEAM * units.percent
    assert close(zx.psf(BASIS, WAVES, U, V, in_percent), zx.psf(BASIS, WAVES, U, V, BEAM))
    with pytest.raises(TypeError, match="log_amplitude has the unit"):
        zx.psf_gradient(BASIS, WAVES, U, V, WEIGHTS, BEAM * units.nm)


def test_the_example():
    job = runpy.run_path(str(ROOT / "python/examples/phase_retrieval.py"))
    truth = job["unknown_wavefront"]()
    images = np.array([job["star"](truth + focus)[0] for focus in job["FOCUS"]])
    assert np.linalg.norm(job["retrieve"](images) - truth) < 1e-7
    assert np.linalg.norm(job["retrieve"](job["with_photon_noise"](images)) - truth) < 1e-3
