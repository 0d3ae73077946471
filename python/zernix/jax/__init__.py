"""The verbs of zernix's plans for JAX: under jit and vmap, and differentiable in both modes.

Plans and grids are those of `zernix`, and are constants. Coefficients, values and the coordinates
of this module's points may be traced.

A call goes from `_verbs`, which checks it, to `_primitives`, which JAX transforms, and from there
to one of two engines: `_native` runs zernix's kernels, and `_plain` is made of JAX's operations.
"""

try:
    import jax as _jax  # noqa: F401
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        'zernix: zernix.jax needs JAX, which comes with the extra "jax": pip install ".[jax]"',
        name=error.name,
    ) from error

from zernix.jax._native import has_kernels
from zernix.jax._points import Points, cartesian_points, polar_points, toroidal_points
from zernix.jax._verbs import (
    adjoint,
    adjoint_up_to,
    matrix,
    matrix_up_to,
    synthesize,
    synthesize_up_to,
)

__all__ = [
    "Points",
    "adjoint",
    "adjoint_up_to",
    "cartesian_points",
    "has_kernels",
    "matrix",
    "matrix_up_to",
    "polar_points",
    "synthesize",
    "synthesize_up_to",
    "toroidal_points",
]
