"""Races zernix against its peers on one core, and writes the result into docs/performance.md."""

import itertools
import os
import platform
from functools import partial
from importlib.metadata import version
from typing import Any

# Before any library starts its threads. A forced OpenBLAS kernel would slow the peers.
os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)

import numpy as np
import referee
from matplotlib.figure import Figure
from pages import save_figure, table, write_section
from zernipax.basis import FourierZernikeBasis

import zernix as zx
from compare import peers
from compare.images import report_images
from compare.in_cpp import report_in_cpp
from compare.measuring import Array, measure, milliseconds, processor, ratio, require_agreement
from compare.recipes import report_recipes
from compare.retrieval import report_retrieval
from compare.stars import report_stars

DEGREES = (10, 20, 30, 50, 70, 100)
SIZES = (100, 1000)
IN_PLACE = "zernix, in place"


def check_mode_lists() -> None:
    symmetries: dict[Any, Any] = {
        False: "none",
        "cos": "cos",
        "sin": "sin",
        "even": "even",
        "cos(t)": "cos_theta",
    }
    indexings: tuple[Any, ...] = ("ansi", "fringe")
    for indexing, symmetry, radial, poloidal, toroidal in itertools.product(
        indexings,
        symmetries,
        (*range(-1, 15), 24, 31),
        (*range(7), 12),
        (0, 3),
    ):
        theirs = FourierZernikeBasis(radial, poloidal, toroidal, 1, symmetry, indexing).modes
        ours = zx.spectral_modes(
            radial, poloidal, toroidal, indexing=indexing, symmetry=symmetries[symmetry]
        )
        if not np.array_equal(ours, theirs):
            raise SystemExit(f"mode lists differ: {radial, poloidal, toroidal, indexing, symmetry}")


def race_radial(degree: int, size: int) -> dict[str, tuple[float, float]]:
    """Each contestant's time and largest error."""
    rho = np.linspace(0, 1, size)
    high, low = (table.T for table in referee.exact_radial(degree, rho))
    plan, out = zx.Radial(zx.radial_modes_up_to(degree)), np.empty_like(high).T
    calls: dict[str, peers.Call] = {
        "zernix": lambda: plan.matrix(rho).T,
        IN_PLACE: lambda: plan.matrix(rho, out=out).T,
        "Boost.Math": lambda: referee.boost_radial(degree, rho).T,
        **peers.radial(degree, rho),
    }
    results = {}
    for name, call in calls.items():
        values, taken = measure(call)
        errors = np.abs(values - high - low)
        require_agreement(name, errors[:36].max(), 1e-11)  # all are accurate to degree 10
        results[name] = (taken, float(errors.max()))
    return results


def report_radial() -> None:
    results = {(d, size): race_radial(d, size) for size in SIZES for d in DEGREES}
    names = list(results[10, 100])
    figure = Figure(figsize=(11, 4.5), layout="constrained")
    for size, axis in zip(SIZES, figure.subplots(1, 2, sharey=True), strict=True):
        for name in names:
            degrees = [d for d in DEGREES if name in results[d, size]]
            times = [results[d, size][name][0] * 1e3 for d in degrees]
            axis.semilogy(degrees, times, "o-", label=name if size == SIZES[0] else None)
        axis.set(title=f"{size:,} points", xlabel="degree", ylabel="milliseconds")
        axis.grid(alpha=0.3)
        axis.label_outer()
    figure.legend(loc="outside right center")
    save_figure(figure, "timing.png")

    def cells(name: str, degree: int) -> list[str]:
        race = results[degree, 1000]
        if name not in race:
            return ["not run", "", ""]
        taken, error = race[name]
        return [milliseconds(taken), ratio(taken / race["zernix"][0]), f"{error:.1e}"]

    header = ["1,000 points"]
    for degree in (50, 100):
        header += [f"degree {degree}: ms", "× zernix", "error"]
    rows = [[name, *cells(name, 50), *cells(name, 100)] for name in names]
    write_section("performance.md", "radial race", table(header, rows))


def disc_points(size: int) -> tuple[Array, Array]:
    """Pixels of a round pupil, row by row."""
    axis = np.linspace(-1, 1, 2 * int(np.sqrt(size / np.pi)) + 4)
    x, y = np.meshgrid(axis, axis)
    inside = np.hypot(x, y) <= 1
    return x[inside][:size], y[inside][:size]


def noll(terms: int) -> zx.Basis:
    return zx.Basis(zx.first_modes("noll", terms), "rms")


def our_algebra(degree: int, a: Array, b: Array) -> dict[str, peers.Call]:
    basis, wider = noll(len(a)), noll((degree + 1) * (2 * degree + 1))
    return {
        "product": lambda: [zx.multiply(basis, a, basis, b, wider)],
        "gradient": lambda: [zx.differentiate(basis, a, orders) for orders in ((1, 0), (0, 1))],
    }


def report_disc() -> None:
    terms, size = 231, 2**18
    x, y = disc_points(size)
    generator = np.random.default_rng(1)
    coefficients, values = generator.normal(size=terms), generator.normal(size=size)
    basis, points = noll(terms), zx.cartesian_points(x, y)
    ours: dict[str, peers.Call] = {
        "sum": partial(basis.synthesize, coefficients, points),
        "gradient": lambda: basis.synthesize_up_to(1, coefficients, points)[1:],
        "fit": lambda: zx.fit(basis, points, values).coefficients,
    }
    rows = []
    for job, calls in peers.disc(coefficients, values, x, y).items():
        answer, our_time = measure(ours[job])
        rows.append([job, "zernix", milliseconds(our_time), "1.0", ""])
        for name, call in calls.items():
            theirs, taken = measure(call)
            difference = np.abs(theirs - answer).max() / np.abs(answer).max()
            require_agreement(f"{name}'s {job}", difference, 1e-6)
            rows.append(
                [job, name, milliseconds(taken), ratio(taken / our_time), f"{difference:.0e}"]
            )
    header = ["231 modes, 2¹⁸ points", "", "ms", "× zernix", "relative difference"]
    write_section("performance.md", "disc race", table(header, rows))


def report_algebra() -> None:
    x, y = disc_points(400)
    rows = []
    for degree in (10, 20):
        terms = (degree + 1) * (degree + 2) // 2
        both = np.random.default_rng(degree).normal(size=(2, terms))
        (a, slopes), (b, _) = (peers.values_and_slopes(c, x, y) for c in both)
        answers = {"product": np.array([a * b]), "gradient": slopes}
        for job, theirs in peers.algebra(*both).items():
            ours, exact = our_algebra(degree, *both)[job], answers[job]
            cells, times = [], []
            for call in (ours, theirs):
                answer, taken = measure(call)
                values = np.array([peers.values_and_slopes(c, x, y)[0] for c in answer])
                error = np.abs(values - exact).max() / np.abs(exact).max()
                if call is ours or degree == 10:
                    require_agreement(f"the {job}", error, 1e-12 if call is ours else 1e-3)
                cells += [milliseconds(taken), f"{error:.0e}"]
                times.append(taken)
            rows.append([f"{job}, degree {degree}", *cells, ratio(times[1] / times[0])])
    header = ["", "zernix: ms", "error", "GalSim: ms", "error", "× zernix"]
    write_section("performance.md", "algebra race", table(header, rows))


def describe() -> str:
    packages = ("zernipax", "jax", "zernike", "zernpy", "prysm", "galsim", "hcipy", "numpy")
    return (
        f"One core of: {processor()}. zernix on {zx.instruction_set()}, {referee.versions},"
        f" Python {platform.python_version()},\n"
        + ", ".join(f"{name} {version(name)}" for name in packages)
        + "."
    )


def main() -> None:
    check_mode_lists()
    write_section("performance.md", "versions", describe())
    report_radial()
    report_disc()
    report_in_cpp()
    report_images()
    report_stars()
    report_retrieval()
    report_recipes()
    report_algebra()


if __name__ == "__main__":
    main()
