"""What takes coefficients alone: the transforms and convert.

If a result needs a mode that its basis lacks, the call raises ValueError, unless
dropped="discard".
"""

from collections.abc import Sequence
from typing import Literal

from numpy.typing import ArrayLike

from zernix import _core
from zernix._arrays import Array, vector
from zernix._inputs import ANGLE, NUMBER, number
from zernix._plans import Basis, FourierZernike, core_of

Dropped = Literal["refuse", "discard"]


def _surface(basis: Basis, coefficients: ArrayLike) -> tuple["_core._Plan", Array]:
    return core_of(basis, Basis), vector("coefficients", coefficients)


def rotate(
    basis: Basis, coefficients: ArrayLike, angle: float, *, dropped: Dropped = "refuse"
) -> Array:
    """The surface turned counter-clockwise by `angle` radians."""
    return _core.rotate(*_surface(basis, coefficients), number("angle", angle, ANGLE), dropped)


def mirror(basis: Basis, coefficients: ArrayLike, flip: Literal["x", "y"]) -> Array:
    """W(-x, y) or W(x, -y)."""
    return _core.mirror(*_surface(basis, coefficients), flip)


def shift(
    basis: Basis,
    coefficients: ArrayLike,
    x0: float,
    y0: float,
    ratio: float = 1.0,
    *,
    dropped: Dropped = "refuse",
) -> Array:
    """W(x0 + ratio x, y0 + ratio y)."""
    moves = number("x0", x0, NUMBER), number("y0", y0, NUMBER), number("ratio", ratio, NUMBER)
    return _core.shift(*_surface(basis, coefficients), *moves, dropped)


def rescale(
    basis: Basis, coefficients: ArrayLike, ratio: float, *, dropped: Dropped = "refuse"
) -> Array:
    """W(ratio x, ratio y): the same surface over a pupil `ratio` times the radius."""
    return _core.rescale(*_surface(basis, coefficients), number("ratio", ratio, NUMBER), dropped)


def differentiate(
    basis: Basis, coefficients: ArrayLike, derivative: Sequence[int], *, dropped: Dropped = "refuse"
) -> Array:
    """The derivative (1, 0) by x, or (0, 1) by y. Call it again for a higher one."""
    if tuple(derivative) not in ((1, 0), (0, 1)):
        raise ValueError(
            f"zernix: derivative is {derivative} but in Python must be (1, 0) or (0, 1)"
        )
    return _core.differentiate(*_surface(basis, coefficients), bool(derivative[1]), dropped)


def convert(
    coefficients: ArrayLike,
    source: Basis | FourierZernike,
    target: Basis | FourierZernike,
    *,
    dropped: Dropped = "refuse",
) -> Array:
    """The same sum in a plan of the same kind, with other modes, norm or obscuration."""
    kind = Basis if isinstance(source, Basis) else FourierZernike
    plans = core_of(source, Basis, FourierZernike), core_of(target, kind)
    if source._options.get("field_periods") != target._options.get("field_periods"):
        raise ValueError("zernix: the two tori must have the same field periods")
    return _core.convert(vector("coefficients", coefficients), *plans, dropped)


def multiply(
    basis_a: Basis,
    a: ArrayLike,
    basis_b: Basis,
    b: ArrayLike,
    result_basis: Basis,
    *,
    dropped: Dropped = "refuse",
) -> Array:
    """The product of two surfaces, whose degrees add."""
    return _core.multiply(
        *_surface(basis_a, a), *_surface(basis_b, b), core_of(result_basis, Basis), dropped
    )


def rms(basis: Basis, coefficients: ArrayLike) -> float:
    """The root mean square of the surface over the aperture, piston included."""
    return _core.rms(*_surface(basis, coefficients))


def rms_about_mean(basis: Basis, coefficients: ArrayLike) -> float:
    """The same about its mean: the RMS wavefront error."""
    return _core.rms_about_mean(*_surface(basis, coefficients))
