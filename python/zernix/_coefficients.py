"""What takes coefficients alone: the transforms and convert.

If a result needs a mode that its basis lacks, the call raises ValueError, unless
dropped="discard".
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Literal, SupportsIndex

from numpy.typing import ArrayLike

from zernix import _core
from zernix._arrays import Array, vector
from zernix._inputs import ANGLE, NUMBER, number
from zernix._plans import Basis, FourierZernike, core_of
from zernix._scalars import word

Dropped = Literal["refuse", "discard"]


def surface_of(basis: Basis, coefficients: ArrayLike) -> tuple[_core._Plan, Array]:
    return core_of(basis, Basis), vector("coefficients", coefficients)


def rotate(
    basis: Basis, coefficients: ArrayLike, angle: float, *, dropped: Dropped = "refuse"
) -> Array:
    """The surface turned counter-clockwise.

    Args:
        basis, coefficients: a Basis, and shape (modes,).
        angle: in radians.
        dropped: "refuse" raises ValueError if the result needs a mode that the basis lacks.

    Returns:
        Coefficients in the same basis.

    >>> zx.rotate(zx.Basis([(1, 1), (1, -1)], "rms"), [1, 0], np.pi / 2).round(9).tolist()
    [0.0, 1.0]
    """
    return _core.rotate(
        *surface_of(basis, coefficients), number("angle", angle, ANGLE), word("dropped", dropped)
    )


def mirror(basis: Basis, coefficients: ArrayLike, flip: Literal["x", "y"]) -> Array:
    """W(-x, y) or W(x, -y).

    Args:
        basis, coefficients: a Basis, and shape (modes,).
        flip: "x" or "y", the coordinate that changes sign.

    Returns:
        Coefficients in the same basis.

    >>> zx.mirror(zx.Basis([(1, 1), (1, -1)], "rms"), [1, 2], "x").tolist()
    [-1.0, 2.0]
    """
    return _core.mirror(*surface_of(basis, coefficients), word("flip", flip))


def shift(
    basis: Basis,
    coefficients: ArrayLike,
    x0: float,
    y0: float,
    ratio: float = 1.0,
    *,
    dropped: Dropped = "refuse",
) -> Array:
    """W(x0 + ratio x, y0 + ratio y): the surface over a pupil that is moved.

    Args:
        basis, coefficients, dropped: as for `rotate`.
        x0, y0, ratio: the new pupil's centre and radius, in units of the old radius.

    Returns:
        Coefficients in the same basis.

    >>> zx.shift(zx.Basis([(0, 0), (1, 1)], "peak"), [0, 1], 0.25, 0, 0.5).round(9).tolist()
    [0.25, 0.5]
    """
    moves = number("x0", x0, NUMBER), number("y0", y0, NUMBER), number("ratio", ratio, NUMBER)
    return _core.shift(*surface_of(basis, coefficients), *moves, word("dropped", dropped))


def rescale(
    basis: Basis, coefficients: ArrayLike, ratio: float, *, dropped: Dropped = "refuse"
) -> Array:
    """W(ratio x, ratio y): the surface over a pupil of another size.

    Args:
        basis, coefficients, dropped: as for `rotate`.
        ratio: the new radius over the old.

    Returns:
        Coefficients in the same basis.

    >>> zx.rescale(zx.Basis([(0, 0), (2, 0)], "peak"), [0, 1], 0.5).round(9).tolist()
    [-0.75, 0.25]
    """
    return _core.rescale(
        *surface_of(basis, coefficients), number("ratio", ratio, NUMBER), word("dropped", dropped)
    )


def differentiate(
    basis: Basis,
    coefficients: ArrayLike,
    derivative: Sequence[SupportsIndex],
    *,
    dropped: Dropped = "refuse",
) -> Array:
    """The derivative of a surface. Call it again for a higher one.

    Args:
        basis, coefficients, dropped: as for `rotate`.
        derivative: (1, 0) by x, or (0, 1) by y.

    Returns:
        Coefficients in the same basis.

    >>> zx.differentiate(zx.Basis([(1, 1), (2, 0)], "peak"), [0, 1], (1, 0)).tolist()
    [4.0, 0.0]
    """
    if not isinstance(derivative, Iterable) or tuple(derivative) not in ((1, 0), (0, 1)):
        raise ValueError(
            f"zernix: derivative is {derivative} but in Python must be (1, 0) or (0, 1)"
        )
    return _core.differentiate(
        *surface_of(basis, coefficients), bool(derivative[1]), word("dropped", dropped)
    )


def convert(
    coefficients: ArrayLike,
    source: Basis | FourierZernike,
    target: Basis | FourierZernike,
    *,
    dropped: Dropped = "refuse",
) -> Array:
    """The same sum in a plan of the same kind, with other modes, norm or obscuration.

    Args:
        coefficients: shape (source.size,).
        source, target: two of Basis, or two of FourierZernike.
        dropped: as for `rotate`.

    Returns:
        Shape (target.size,).

    >>> zx.convert([1], zx.Basis([(1, 1)], "rms"), zx.Basis([(0, 0), (1, 1)], "peak")).tolist()
    [0.0, 2.0]
    """
    kind = Basis if isinstance(source, Basis) else FourierZernike
    plans = core_of(source, Basis, FourierZernike), core_of(target, kind)
    if source._options.get("field_periods") != target._options.get("field_periods"):
        raise ValueError("zernix: the two tori must have the same field periods")
    return _core.convert(vector("coefficients", coefficients), *plans, word("dropped", dropped))


def multiply(
    basis_a: Basis,
    a: ArrayLike,
    basis_b: Basis,
    b: ArrayLike,
    result_basis: Basis,
    *,
    dropped: Dropped = "refuse",
) -> Array:
    """The product of two surfaces, whose degrees add.

    Args:
        basis_a, a, basis_b, b: each a Basis, and its coefficients.
        result_basis: a Basis.
        dropped: as for `rotate`.

    Returns:
        Shape (result_basis.size,).

    >>> x, square = zx.Basis([(1, 1)], "peak"), zx.Basis([(0, 0), (2, 0), (2, 2)], "peak")
    >>> zx.multiply(x, [1], x, [1], square).round(9).tolist()
    [0.25, 0.25, 0.5]
    """
    return _core.multiply(
        *surface_of(basis_a, a),
        *surface_of(basis_b, b),
        core_of(result_basis, Basis),
        word("dropped", dropped),
    )


def rms(basis: Basis, coefficients: ArrayLike) -> float:
    """The root mean square of the surface over the aperture, piston included.

    Args:
        basis, coefficients: a Basis, and shape (modes,).

    Returns:
        One number.

    >>> zx.rms(zx.Basis([(0, 0), (2, 0)], "rms"), [3, 4])
    5.0
    """
    return _core.rms(*surface_of(basis, coefficients))


def rms_about_mean(basis: Basis, coefficients: ArrayLike) -> float:
    """The root mean square about the surface's mean: the RMS wavefront error.

    Args:
        basis, coefficients: a Basis, and shape (modes,).

    Returns:
        One number.

    >>> zx.rms_about_mean(zx.Basis([(0, 0), (2, 0)], "rms"), [3, 4])
    4.0
    """
    return _core.rms_about_mean(*surface_of(basis, coefficients))
