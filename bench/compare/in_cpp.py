"""The package against the same calls in C++, and the price of one small call."""

import statistics
import timeit
from collections.abc import Callable

import numpy as np
import referee
from pages import table, write_section

import zernix as zx
from compare.measuring import Array, require_agreement

Call = Callable[[], Array]


def jobs() -> dict[str, tuple[Call, Call]]:
    generator = np.random.default_rng(2)
    x, y, values = generator.uniform(-0.7, 0.7, (3, 2**18))
    rho, theta, zeta = generator.uniform(size=(3, 10_000))
    radial, radial_cpp = zx.Radial(zx.radial_modes_up_to(100)), referee.Radial(100)
    disc, disc_cpp = zx.Basis(zx.modes_up_to(20), "rms"), referee.Basis(20)
    torus = zx.FourierZernike(zx.spectral_modes(M=12, N=12, symmetry="cos"), 5)
    torus_cpp = referee.FourierZernike(12, 5)
    c, field, few = values[: disc.size], values[: torus.size], rho[:1000]
    return {
        "radial matrix: degree 100, 1,000 points": (
            lambda: radial.matrix(few),
            lambda: radial_cpp.matrix(few),
        ),
        "sum: 231 modes, 2¹⁸ points": (
            lambda: disc.synthesize(c, zx.cartesian_points(x, y)),
            lambda: disc_cpp.synthesize(c, x, y),
        ),
        "fit of the same, ill conditioned": (
            lambda: zx.fit(disc, zx.cartesian_points(x, y), values).coefficients,
            lambda: disc_cpp.fit(x, y, values),
        ),
        "image: 231 modes, 1000 × 1000": (
            lambda: disc.synthesize(c, zx.PixelGrid(1000, 1000)),
            lambda: disc_cpp.image(c, 1000),
        ),
        "torus with its gradient: 1,141 modes, 10,000 points": (
            lambda: torus.synthesize_up_to(1, field, zx.toroidal_points(rho, theta, zeta)),
            lambda: torus_cpp.with_gradient(field, rho, theta, zeta),
        ),
        "its derivative by ρ alone": (
            lambda: torus.synthesize(
                field, zx.toroidal_points(rho, theta, zeta), derivative=(1, 0, 0)
            ),
            lambda: torus_cpp.by_rho(field, rho, theta, zeta),
        ),
    }


def report_in_cpp() -> None:
    rows = []
    for name, calls in jobs().items():
        ours, theirs = (np.array(call()) for call in calls)
        require_agreement(name, np.abs(ours - theirs).max() / np.abs(theirs).max(), 1e-10)
        turns = [
            [min(timeit.repeat(call, number=1, repeat=3)) for call in calls] for _ in range(21)
        ]
        over = statistics.median(python / cpp for python, cpp in turns)
        rows.append([name, f"{over:.2f} × C++"])
    series = zx.Series(zx.Basis(zx.first_modes("noll", 37), "rms"), np.ones(37))
    for call in ("series(0.3, 0.4)", "series.up_to(1, 0.3, 0.4)"):
        taken = statistics.median(timeit.repeat(call, number=10**5, globals={"series": series}))
        rows.append([f"`{call}`: 37 modes", f"{taken * 1e4:.0f} ns"])
    write_section("performance.md", "package", table(["from Python", "takes"], rows))
