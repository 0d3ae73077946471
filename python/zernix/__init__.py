"""Zernike polynomials, fast and accurate at any degree. The names are those of C++."""

from zernix import _core
from zernix._algebra import (
    from_monomials,
    kolmogorov_covariance,
    radial,
    radial_coefficients,
    to_monomials,
)
from zernix._coefficients import (
    convert,
    differentiate,
    mirror,
    multiply,
    rescale,
    rms,
    rms_about_mean,
    rotate,
    shift,
)
from zernix._complex import ComplexBasis
from zernix._diffraction import amplitude, fourier_transform, psf, psf_gradient, strehl
from zernix._fits import FitResult, Fitter, Slopes, fit, orthonormalize, slopes
from zernix._modes import (
    classical_name,
    find_mode,
    first_index,
    first_modes,
    modes_up_to,
    radial_modes_up_to,
    spectral_modes,
    to_index,
    to_mode,
)
from zernix._pieces import FitSummary, PartialFit
from zernix._plans import Basis, FourierZernike, Plan, Radial, Series
from zernix._points import (
    PixelGrid,
    Points,
    cartesian_points,
    polar_grid,
    polar_points,
    toroidal_grid,
    toroidal_points,
)
from zernix._quadrature import Quadrature, analyze

__version__ = ".".join(map(str, _core.version))
__all__ = [
    "Basis",
    "ComplexBasis",
    "FitResult",
    "FitSummary",
    "Fitter",
    "FourierZernike",
    "PartialFit",
    "PixelGrid",
    "Plan",
    "Points",
    "Quadrature",
    "Radial",
    "Series",
    "Slopes",
    "amplitude",
    "analyze",
    "cartesian_points",
    "classical_name",
    "convert",
    "differentiate",
    "find_mode",
    "first_index",
    "first_modes",
    "fit",
    "fourier_transform",
    "from_monomials",
    "instruction_set",
    "kolmogorov_covariance",
    "mirror",
    "modes_up_to",
    "multiply",
    "orthonormalize",
    "polar_grid",
    "polar_points",
    "psf",
    "psf_gradient",
    "radial",
    "radial_coefficients",
    "radial_modes_up_to",
    "rescale",
    "rms",
    "rms_about_mean",
    "rotate",
    "shift",
    "slopes",
    "spectral_modes",
    "strehl",
    "to_index",
    "to_mode",
    "to_monomials",
    "toroidal_grid",
    "toroidal_points",
]


def instruction_set() -> str:
    """What the kernels use on this processor, such as "AVX2+FMA"."""
    return _core.instruction_set()
