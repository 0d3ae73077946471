"""Finds 36 terms of a wavefront from three noisy images of a star through focus. It needs SciPy.

python phase_retrieval.py [PICTURE.png]    # the picture needs Matplotlib
"""

import sys
from collections.abc import Callable

import numpy as np
import scipy.optimize

import zernix as zx

Array = np.typing.NDArray[np.float64]
# From a wavefront to its image, and a function from weights of the pixels to their sum's gradient.
Model = Callable[[Array], tuple[Array, Callable[[Array], Array]]]

BASIS = zx.Basis(zx.first_modes("noll", 37)[1:], "rms")  # no image shows piston
ANGLES = np.linspace(-11.75, 11.75, 48)  # half of lambda / D apart
FOCUS = np.outer([-0.3, 0, 0.3], np.eye(BASIS.size)[2])
PHOTONS = 1e6  # in each image


def star(waves: Array) -> tuple[Array, Callable[[Array], Array]]:
    def gradient(weights: Array) -> Array:
        return zx.psf_gradient(BASIS, waves, ANGLES, ANGLES, weights)[0]

    return zx.psf(BASIS, waves, ANGLES, ANGLES), gradient


def unknown_wavefront() -> Array:
    waves = np.random.default_rng(0).normal(size=BASIS.size) / BASIS.modes[:, 0]
    return np.asarray(0.12 * waves / zx.rms(BASIS, waves))


def with_photon_noise(images: Array) -> Array:
    at_peak = PHOTONS * np.pi / 4 * (ANGLES[1] - ANGLES[0]) ** 2
    return np.asarray(np.random.default_rng(1).poisson(at_peak * images) / at_peak)


def retrieve(images: Array, model: Model = star) -> Array:
    """Least squares on the square roots, in which photon noise is the same for every pixel."""
    floor = 1e-5  # about two photons, which keeps the roots smooth
    roots = np.sqrt(images + floor)

    def loss(waves: Array) -> tuple[float, Array]:
        total, slope = 0.0, np.zeros_like(waves)
        for focus, seen in zip(FOCUS, roots, strict=True):
            image, gradient = model(waves + focus)
            root = np.sqrt(image + floor)
            total += np.sum((root - seen) ** 2)
            slope += gradient(1 - seen / root)
        return total, slope

    start, options = np.zeros(BASIS.size), {"ftol": 1e-14, "gtol": 1e-9}
    found = scipy.optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options=options)
    return np.asarray(found.x)


def draw(path: str, images: Array, truth: Array, found: Array) -> None:
    import matplotlib.pyplot as plt
    from matplotlib.colors import CenteredNorm

    figure, axes = plt.subplots(1, 5, figsize=(11, 2.2), layout="constrained")
    for axis, image, focus in zip(axes, images, FOCUS, strict=False):
        axis.imshow(np.sqrt(image), origin="lower", cmap="inferno")
        axis.set_title(f"defocus {focus[2]:g} waves")
    pupil = zx.PixelGrid(200, 200, fill=np.nan)
    for axis, name, waves in zip(axes[3:], ("found", "error"), (found, found - truth), strict=True):
        shown = axis.imshow(BASIS.synthesize(waves, pupil), cmap="RdBu_r", norm=CenteredNorm())
        figure.colorbar(shown, shrink=0.8)
        axis.set_title(f"{name}, in waves")
    for axis in axes:
        axis.set_axis_off()
    figure.savefig(path, dpi=90)


def main() -> None:
    truth = unknown_wavefront()
    images = with_photon_noise(np.array([star(truth + focus)[0] for focus in FOCUS]))
    found = retrieve(images)
    print(f"{zx.rms(BASIS, found):.4f} waves RMS, off by {zx.rms(BASIS, found - truth):.4f}")
    if len(sys.argv) > 1:
        draw(sys.argv[1], images, truth, found)


if __name__ == "__main__":
    main()
