"""Timing a call, checking its answer, and writing the figures."""

import platform
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

Array = Any  # of NumPy or JAX, or a list of those


def measure(call: Callable[[], Array]) -> tuple[Array, float]:
    """A first call's result, and the median time of three more, or of all that fit in 0.3 s.

    A first call of over ten seconds is not repeated: compilation is no great part of it.
    """
    start = time.perf_counter()
    result = call()
    first = time.perf_counter() - start
    result = np.array(result)
    if first > 10:
        return result, first
    times: list[float] = []
    while len(times) < 3 or sum(times) < 0.3:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return result, statistics.median(times)


def require_agreement(name: str, error: float, bound: float) -> None:
    if not error < bound:
        raise SystemExit(f"{name} is off by {error:.1e}, where it should be within {bound:.0e}")


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    cpu = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    name = cpu.get("model name", platform.machine())
    return f"{name}, family {cpu.get('cpu family')}, model {cpu.get('model')}"


def milliseconds(taken: float) -> str:
    return f"{taken * 1e3:,.0f}" if taken >= 0.1 else f"{taken * 1e3:.3g}"


def ratio(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.1f}"
