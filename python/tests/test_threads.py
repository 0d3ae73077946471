"""A call takes one thread and gives up the lock, and threads may share what is prepared."""

import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from exact import uniform

import zernix as zx

BASIS = zx.Basis(zx.modes_up_to(10), "rms")
C = uniform(66, 50) / 100
GRID = zx.PixelGrid(20, 20)  # so small that NumPy itself keeps the lock
IMAGE = BASIS.synthesize(C, GRID)
SERIES, FITTER = zx.Series(BASIS, C), zx.Fitter(BASIS, GRID)
CALLS = {
    "modes": lambda c: zx.modes_up_to(200),
    "plan": lambda c: zx.Basis(BASIS.modes, "rms", obscuration=0.3).modes,
    "matrix": lambda c: BASIS.matrix(zx.polar_points(c, c)),
    "synthesize": lambda c: BASIS.synthesize(c, GRID),
    "adjoint": lambda c: BASIS.adjoint(c[0] * IMAGE, GRID),
    "synthesize_up_to": lambda c: BASIS.synthesize_up_to(2, c, GRID),
    "Series": lambda c: SERIES(c, c),
    "fit": lambda c: zx.fit(BASIS, GRID, c[0] * IMAGE).coefficients,
    "frame": lambda c: FITTER.fit(c[0] * IMAGE),
    "shift": lambda c: zx.shift(BASIS, c, 0.1, 0.2),
    "psf": lambda c: zx.psf(BASIS, c, c[:5], c[:5]),
}


def lets_another_thread_run(call, seconds):
    """With so long an interval, Python never takes the lock away: the call must give it."""
    gate, ran, interval = threading.Lock(), [], sys.getswitchinterval()
    gate.acquire()
    other = threading.Thread(target=lambda: ran.append(gate.acquire()))
    sys.setswitchinterval(1000)
    try:
        other.start()
        gate.release()
        end = time.monotonic() + seconds
        while not ran and time.monotonic() < end:
            call()
        return bool(ran)
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_call_releases_the_lock(call):
    assert lets_another_thread_run(lambda: call(C), 20)


@pytest.mark.skipif(not getattr(sys, "_is_gil_enabled", lambda: True)(), reason="there is no lock")
def test_a_series_at_one_point_keeps_it():
    assert not lets_another_thread_run(lambda: (SERIES(0.1, 0.2), SERIES.up_to(1, 0.1, 0.2)), 0.1)


def test_threads_that_share_get_the_bits_of_one():
    def everything(seed):
        c = uniform(66, seed) / 100
        return [SERIES(c[0], c[1]), *(call(c) for call in CALLS.values())]

    expected = [everything(seed) for seed in range(24)]
    with ThreadPoolExecutor(4) as pool:
        for found, alone in zip(pool.map(everything, range(24)), expected, strict=True):
            assert all(map(np.array_equal, found, alone))


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_a_call_uses_one_thread():
    """OpenMP's threads would stay after the call."""
    program = """
import os, numpy as np, zernix as zx
before = len(os.listdir("/proc/self/task"))
basis, grid = zx.Basis(zx.modes_up_to(10), "rms"), zx.PixelGrid(512, 512)
image = basis.synthesize(np.ones(66), grid)
zx.fit(basis, grid, image), basis.adjoint(image, zx.polar_points(image / 100, 0))
print(len(os.listdir("/proc/self/task")) - before)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "0"


def test_python_runs_while_the_kernel_does():
    """Python sees the result half written, which it could not while the call held the lock."""
    plan, rho = zx.Radial(zx.radial_modes_up_to(300)), np.linspace(0, 1, 200_000)
    out = np.full_like(rho, np.nan)
    worker = threading.Thread(
        target=plan.synthesize, args=(np.ones(plan.size), rho), kwargs={"out": out}
    )
    worker.start()
    halfway = False
    while worker.is_alive():
        halfway = halfway or (not np.isnan(out[0]) and np.isnan(out[-1]))
    assert halfway
