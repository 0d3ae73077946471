"""From a wavefront to the image of a star, and back by its gradient. Angles are in lambda / D."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zernix import _core
from zernix._arrays import Array, flat, vector
from zernix._coefficients import surface_of
from zernix._inputs import ONLY_NUMBER, OWN_UNIT, read
from zernix._plans import Basis, core_of

Image = TypeVar("Image", Array, NDArray[np.complex128])
_Wavefront = tuple["_core._Plan", Array]


def _wavefront(basis: Basis, waves: ArrayLike) -> _Wavefront:
    return core_of(basis, Basis), vector("waves", waves, ONLY_NUMBER)


def _beam(log_amplitude: ArrayLike | None) -> list[Array]:
    return [] if log_amplitude is None else [vector("log_amplitude", log_amplitude, ONLY_NUMBER)]


def _angles(u: ArrayLike, v: ArrayLike) -> tuple[Array, Array, NDArray[np.bool_] | None]:
    """With zero for a masked angle; and the pixels that have one, if any may."""
    us, u_mask, _ = read("u", u, ONLY_NUMBER)
    vs, v_mask, _ = read("v", v, ONLY_NUMBER)
    if u_mask is None and v_mask is None:
        return flat("u", us), flat("v", vs), None
    across = np.zeros(us.shape, bool) if u_mask is None else u_mask
    down = np.zeros(vs.shape, bool) if v_mask is None else v_mask
    us, vs = flat("u", np.where(across, 0, us)), flat("v", np.where(down, 0, vs))
    return us, vs, across.reshape(-1) | down.reshape(-1, 1)


def _image(
    call: Callable[..., Image], surface: _Wavefront, u: ArrayLike, v: ArrayLike, *beam: Array
) -> Image:
    """A masked angle has a column or a row of NaN."""
    us, vs, hidden = _angles(u, v)
    image = call(*surface, us, vs, *beam)
    if hidden is not None:
        image[hidden] *= np.nan
    return image


def fourier_transform(
    basis: Basis, coefficients: ArrayLike, u: ArrayLike, v: ArrayLike
) -> NDArray[np.complex128]:
    """The mean over the aperture of W exp(-i pi (u x + v y)).

    Args:
        basis, coefficients: a Basis, and W's terms, of shape (modes,).
        u, v: vectors of angles along x and y, in lambda / D.

    Returns:
        Complex, of shape (len(v), len(u)).

    >>> zx.fourier_transform(zx.Basis([(0, 0)], "rms"), [2], 0, 0).real.round(9).tolist()
    [[2.0]]
    """
    return _image(_core.fourier_transform, surface_of(basis, coefficients), u, v)


def amplitude(
    basis: Basis,
    waves: ArrayLike,
    u: ArrayLike,
    v: ArrayLike,
    log_amplitude: ArrayLike | None = None,
) -> NDArray[np.complex128]:
    """The mean over the aperture of exp(A + 2 pi i W) exp(-i pi (u x + v y)).

    Args:
        basis, waves, u, v, log_amplitude: as for `psf`.

    Returns:
        Complex, of shape (len(v), len(u)).

    >>> zx.amplitude(zx.Basis([(0, 0)], "rms"), [0.25], 0, 0).imag.round(9).tolist()
    [[1.0]]
    """
    return _image(_core.amplitude, _wavefront(basis, waves), u, v, *_beam(log_amplitude))


def psf(
    basis: Basis,
    waves: ArrayLike,
    u: ArrayLike,
    v: ArrayLike,
    log_amplitude: ArrayLike | None = None,
) -> Array:
    """The point-spread function |amplitude|**2: 1 at the centre of a perfect, uniform beam's image.

    Args:
        basis: a Basis.
        waves: the wavefront W's terms, in waves, of shape (modes,).
        u, v: vectors of angles along x and y, in lambda / D.
        log_amplitude: the terms of A, where the beam's amplitude is exp(A); shape (modes,).

    Returns:
        Shape (len(v), len(u)).

    >>> zx.psf(zx.Basis([(2, 0)], "rms"), [0], [0, 0.5, 1.22], 0).round(3).tolist()
    [[1.0, 0.521, 0.0]]
    """
    return _image(_core.psf, _wavefront(basis, waves), u, v, *_beam(log_amplitude))


def psf_gradient(
    basis: Basis,
    waves: ArrayLike,
    u: ArrayLike,
    v: ArrayLike,
    weights: ArrayLike,
    log_amplitude: ArrayLike | None = None,
) -> tuple[Array, Array]:
    """The gradient of sum(weights * psf).

    Args:
        basis, waves, u, v, log_amplitude: as for `psf`.
        weights: the image's shape. A pixel whose weight is masked is left out.

    Returns:
        The gradients by `waves` and by `log_amplitude`, each of shape (modes,).

    >>> by_waves, _ = zx.psf_gradient(zx.Basis([(2, 0)], "peak"), [0.25], 0, 0, [[1]])
    >>> by_waves.round(3).tolist()
    [-3.242]
    """
    surface = _wavefront(basis, waves)
    us, vs, hidden = _angles(u, v)
    factors, mask, _ = read("weights", weights, OWN_UNIT)
    shape = (vs.size, us.size)
    if factors.shape != shape and (factors.ndim > 1 or factors.size != vs.size * us.size):
        raise ValueError(f"zernix: weights has shape {factors.shape} but the image has {shape}")
    factors = factors.reshape(shape)
    if hidden is not None:
        factors = np.where(hidden, np.nan, factors)
    if mask is not None:
        factors = np.where(mask.reshape(shape), 0, factors)
    return _core.psf_gradient(*surface, us, vs, factors.ravel("F"), *_beam(log_amplitude))


def strehl(basis: Basis, waves: ArrayLike) -> float:
    """The Strehl ratio: `psf` at (0, 0). Tilt lowers it, since it moves the peak away.

    Args:
        basis, waves: as for `psf`.

    Returns:
        One number.

    >>> round(zx.strehl(zx.Basis([(4, 0)], "rms"), [0.07]), 2)
    0.82
    """
    return _core.strehl(*_wavefront(basis, waves))
