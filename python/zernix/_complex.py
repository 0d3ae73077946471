"""The complex polynomials, through a real Basis that has the cosine and the sine mode of each."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from zernix._arrays import Array, Modes, mode_table, vector
from zernix._copies import reduced
from zernix._inputs import Meaning, read
from zernix._orders import Derivative
from zernix._plans import Algorithm, Basis, Norm
from zernix._points import PixelGrid, Points

Complex = NDArray[np.complex128]

_OWN = {"_modes", "_basis", "_of_cosine", "_of_sine"}


def _parts(name: str, given: Any) -> list[Any]:
    """The real and the imaginary part, each with the mask; or a real array alone."""
    if isinstance(given, np.ndarray):
        return [given.real, given.imag] if given.dtype.kind == "c" else [given]
    readings = [read(name, given, Meaning((), part=part)) for part in ("real", "imag")]
    parts = [
        values if mask is None else np.ma.array(values, mask=mask) for values, mask, _ in readings
    ]
    return parts if readings[1][0].any() else parts[:1]


def _joined(real: Array, imaginary: Array) -> Complex:
    """Without the product that would spread a NaN to the other part."""
    result = np.empty(np.shape(real), np.complex128)
    result.real, result.imag = real, imaginary
    return result


class ComplexBasis:
    """A plan for V = R(rho) exp(i m theta), whose sums over an image are its Zernike moments.

    Args:
        modes: pairs (n, m), with m of either sign.
        norm: "peak", or "rms" for unit RMS of |V|.
        obscuration, algorithm, threads: as for a Basis.

    >>> zx.ComplexBasis([(1, 1)], "peak").matrix(zx.cartesian_points(0.5, 0.25)).tolist()
    [(0.5+0.25j)]
    """

    def __init__(
        self,
        modes: ArrayLike,
        norm: Norm,
        *,
        obscuration: float = 0.0,
        algorithm: Algorithm = "automatic",
        threads: SupportsIndex = 1,
    ) -> None:
        self._modes = mode_table(modes, 2)
        n, m = self._modes.astype(np.int64).T
        both = np.column_stack([np.tile(n, 2), np.concatenate([abs(m), -abs(m)])])
        self._basis = Basis(
            both, norm, obscuration=obscuration, algorithm=algorithm, threads=threads
        )
        self._of_cosine = np.where((m != 0) & (norm == "rms"), np.sqrt(0.5), 1.0)
        self._of_sine = np.sign(m) * self._of_cosine

    @property
    def modes(self) -> Modes:
        """As given, with a row for each."""
        return self._modes

    @property
    def size(self) -> int:
        """The number of modes."""
        return len(self._modes)

    def matrix(self, points: Points, *, derivative: Derivative = 0) -> Complex:
        """Each mode at each point.

        Args:
            points, derivative: as for a Basis. A PixelGrid's fill is the real part outside.

        Returns:
            The points' shape, with one more axis for the modes.

        >>> zx.ComplexBasis(zx.modes_up_to(2), "rms").matrix(zx.PixelGrid(4, 5)).shape
        (4, 5, 6)
        """
        cosines, sines = np.split(self._basis.matrix(points, derivative=derivative), 2, -1)
        result = _joined(cosines * self._of_cosine, sines * self._of_sine)
        if isinstance(points, PixelGrid):
            result[~points._grid.mask()] = points.fill
        return result

    def synthesize(
        self, coefficients: ArrayLike, points: Points, *, derivative: Derivative = 0
    ) -> Complex:
        """matrix @ coefficients, without the matrix.

        Args:
            coefficients: real or complex, of shape (modes,).
            points, derivative: as for `matrix`.

        Returns:
            The points' shape.

        >>> complex(zx.ComplexBasis([(1, 1)], "peak").synthesize([1j], zx.cartesian_points(1, 2)))
        (-2+1j)
        """
        a, *rest = (vector("coefficients", part) for part in _parts("coefficients", coefficients))
        b = rest[0] if rest else np.zeros_like(a)
        if a.size != self.size:
            raise ValueError(
                f"zernix: coefficients has {a.size} entries but must have {self.size}, one per mode"
            )
        terms = [a * self._of_cosine, -b * self._of_sine], [b * self._of_cosine, a * self._of_sine]
        real, imaginary = (
            self._basis.synthesize(np.concatenate(it), points, derivative=derivative)
            for it in terms
        )
        if isinstance(points, PixelGrid):
            imaginary[~points._grid.mask()] = 0
        return _joined(real, imaginary)[()]

    def adjoint(self, values: ArrayLike, points: Points, *, derivative: Derivative = 0) -> Complex:
        """The moments: the sum over the points of each mode's conjugate times the values.

        Args:
            values: real or complex, of the points' shape. Masked ones are left out.
            points, derivative: as for `matrix`.

        Returns:
            Shape (modes,).

        >>> zx.ComplexBasis([(1, 1)], "peak").adjoint(2, zx.cartesian_points(0.5, 0.25)).tolist()
        [(1-0.5j)]
        """
        return self._moments(self._basis.adjoint, values, points, derivative)

    def adjoint_each(
        self, values: ArrayLike, points: Points, *, derivative: Derivative = 0
    ) -> Complex:
        """`adjoint` for a stack.

        Args:
            values: shape (..., the points' shape).
            points, derivative: as for `matrix`.

        Returns:
            Shape (..., modes).

        >>> basis = zx.ComplexBasis([(0, 0)], "rms")
        >>> basis.adjoint_each(np.ones((7, 3, 3)), zx.PixelGrid(3, 3)).shape
        (7, 1)
        """
        return self._moments(self._basis.adjoint_each, values, points, derivative)

    def _moments(
        self, adjoint: Callable[..., Any], values: ArrayLike, points: Points, derivative: Derivative
    ) -> Complex:
        sums = []
        for part in _parts("values", values):
            cosines, sines = np.split(adjoint(part, points, derivative=derivative), 2, -1)
            sums.append(_joined(cosines * self._of_cosine, -sines * self._of_sine))
        return sums[0] if len(sums) == 1 else sums[0] + 1j * sums[1]

    def __eq__(self, other: object) -> bool:
        """As for a Plan, a subclass or an added attribute leaves an object equal only to itself."""
        if type(self) is not ComplexBasis or type(other) is not ComplexBasis:
            return NotImplemented
        if {*vars(self), *vars(other)} != _OWN:
            return NotImplemented
        return self._basis == other._basis and np.array_equal(self._modes, other._modes)

    def __hash__(self) -> int:
        return hash(self._basis)

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self, ComplexBasis, (self._modes,), self._basis._options, _OWN)

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self._basis._options.items())
        return f"{type(self).__name__}(<{self.size} modes>{options})"
