"""The race of phase retrieval: one optimiser, on zernix and on a matrix transform of pixels."""

from collections.abc import Callable
from functools import partial

import numpy as np
import phase_retrieval as job
from pages import table, write_section

import zernix as zx
from compare.measuring import Array, measure, milliseconds, ratio, require_agreement
from compare.stars import exact


def by_pixels(side: int) -> job.Model:
    """With a stored basis and a stored transform. Its adjoint reuses the field."""
    along = (2 * np.arange(side) + 1) / side - 1
    x, y = np.meshgrid(along, along)
    inside = np.hypot(x, y) <= 1
    basis = job.BASIS.matrix(zx.cartesian_points(x[inside], y[inside]))
    forward = np.exp(-1j * np.pi * np.outer(job.ANGLES, along)) / np.sqrt(inside.sum())
    backward = forward.conj().T

    def model(waves: Array) -> tuple[Array, Callable[[Array], Array]]:
        pupil = np.zeros((side, side), complex)
        pupil[inside] = lit = np.exp(2j * np.pi * (basis @ waves))
        field = forward @ pupil @ forward.T

        def gradient(weights: Array) -> Array:
            back = (backward @ (weights * field) @ backward.T)[inside]
            return 4 * np.pi * ((back * lit.conj()).imag @ basis)

        return field.real**2 + field.imag**2, gradient

    return model


def report_retrieval() -> None:
    truth = job.unknown_wavefront()
    images = np.array([exact(np.append(0, truth + focus), job.ANGLES) for focus in job.FOCUS])
    noisy = job.with_photon_noise(images)
    models = {"zernix": job.star} | {f"{side}² pixels": by_pixels(side) for side in (256, 64)}
    rows, times = [], []
    for name, model in models.items():
        found, taken = measure(partial(job.retrieve, images, model))
        errors = [float(np.linalg.norm(it - truth)) for it in (found, job.retrieve(noisy, model))]
        require_agreement(f"the wavefront by {name}", errors[0], 1e-7 if name == "zernix" else 1e-2)
        times.append(taken)
        figures = milliseconds(taken), ratio(taken / times[0]), *(f"{it:.1e}" for it in errors)
        rows.append([name, *figures])
    head = ["", "ms", "× zernix", "error", "error with photon noise"]
    write_section("performance.md", "retrieval race", table(head, rows))
