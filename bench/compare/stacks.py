"""Races stacks of small images against NumPy's product with a stored matrix, on one thread."""

import os
import statistics
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

# Before NumPy starts its threads. A forced OpenBLAS kernel would slow it.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)

import numpy as np
from pages import table, write_section

import zernix as zx
from compare.measuring import Array, processor, require_agreement

FRAMES = 1000


def in_turns(calls: Sequence[Callable[[], Any]]) -> list[float]:
    """The median time of each."""
    times: list[list[float]] = [[] for _ in calls]
    for _ in range(9):
        for call, own in zip(calls, times, strict=True):
            start = time.perf_counter()
            call()
            own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in times]


def over_numpy(call: Callable[..., Array], stack: Array, matrix: Array) -> float:
    """Both write into arrays that exist. NumPy's matrix has zeros for the pixels outside."""
    flat, matrix = stack.reshape(FRAMES, -1), np.ascontiguousarray(matrix, stack.dtype)
    ours, theirs = call(stack, dtype=stack.dtype), flat @ matrix
    difference = np.abs(ours.reshape(FRAMES, -1) - theirs).max() / np.abs(theirs).max()
    require_agreement("NumPy's product", difference, 1e-3 if stack.dtype == np.float32 else 1e-9)
    taken = in_turns([partial(call, stack, out=ours), partial(np.matmul, flat, matrix, out=theirs)])
    return taken[0] / taken[1]


def race(terms: int, side: int) -> list[str]:
    basis, grid = zx.Basis(zx.first_modes("noll", terms), "rms"), zx.PixelGrid(side, side)
    matrix = basis.matrix(grid).reshape(-1, terms)
    coefficients = np.random.default_rng(side).normal(size=(FRAMES, terms))
    cube = basis.synthesize_each(coefficients, grid)
    jobs = (
        (partial(basis.synthesize_each, points=grid), coefficients, matrix.T),
        (partial(basis.adjoint_each, points=grid), cube, matrix),
        (zx.Fitter(basis, grid).fit_each, cube, np.linalg.pinv(matrix).T),
    )
    ratios = [
        over_numpy(call, stack.astype(kind), stored)
        for kind in (np.float64, np.float32)
        for call, stack, stored in jobs
    ]
    return [str(terms), str(side), *(f"{ratio:.2f}" for ratio in ratios)]


def gain_of_two_threads() -> float:
    grid = zx.PixelGrid(128, 128)
    cube = np.random.default_rng(0).normal(size=(2 * FRAMES, *grid.shape))
    fitters = (zx.Fitter(zx.Basis(zx.modes_up_to(20), "rms", threads=n), grid) for n in (1, 2))
    one, two = in_turns([partial(fitter.fit_each, cube) for fitter in fitters])
    return one / two


def main() -> None:
    verbs = ("sums", "adjoints", "fits")
    header = ["terms", "side", *verbs, *(f"{verb}, `float32`" for verb in verbs)]
    rows = [race(terms, side) for terms in (37, 231) for side in (32, 64, 128)]
    footer = (
        f"On: {processor()}. With two threads, fits of the largest are "
        f"{gain_of_two_threads():.1f} times as fast as with one."
    )
    write_section("performance.md", "stack race", table(header, rows) + "\n\n" + footer)


if __name__ == "__main__":
    main()
