"""Timing a program of JAX, in a process that is pinned to one core."""

import statistics
import time
from collections.abc import Callable

import jax
import numpy as np

import zernix as zx
from compare.measuring import Array, processor


def measure_compiled(job: Callable[..., Array], *arguments: Array) -> tuple[Array, float, float]:
    """The result, the median CPU time of three calls or of 0.3 s, and the time to compile.

    A first call of over five seconds is not repeated: warming up is no great part of it.
    """
    on_device = jax.device_put(arguments)
    start = time.process_time()
    program = jax.jit(job).lower(*on_device).compile()
    compiling = time.process_time() - start
    result = jax.block_until_ready(program(*on_device))
    if (first := time.process_time() - start - compiling) > 5:
        return result, first, compiling
    times: list[float] = []
    while len(times) < 3 or sum(times) < 0.3:
        start = time.process_time()
        jax.block_until_ready(program(*on_device))
        times.append(time.process_time() - start)
    return result, statistics.median(times), compiling


def relative_difference(ours: Array, theirs: Array) -> float:
    """The largest, over each array's largest value. NaN if either has one."""
    pairs = zip(jax.tree.leaves(ours), jax.tree.leaves(theirs), strict=True)
    return float(np.max([np.abs(np.subtract(a, b)).max() / np.abs(b).max() for a, b in pairs]))


def machine() -> str:
    return f"One core of: {processor()}. zernix on {zx.instruction_set()}."
