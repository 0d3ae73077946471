"""The interpreter ends quietly, whatever its daemon threads are doing."""

import subprocess
import sys

import pytest

START = """
import ctypes, sys, threading, time
import numpy as np
import zernix as zx

basis, c = zx.Basis(zx.modes_up_to(8), "rms"), np.full(45, 0.001)
grid = zx.PixelGrid(32, 32)
image, series, fitter = basis.synthesize(c, grid), zx.Series(basis, c), zx.Fitter(basis, grid)

def repeat(call, started):
    while True:
        try:
            call()
        except ValueError:
            pass
        started.set()

def in_daemons(call):
    for _ in range(4):
        started = threading.Event()
        threading.Thread(target=repeat, args=(call, started), daemon=True).start()
        started.wait()

class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.05)  # so that each daemon asks for the lock while Python shuts down

sys.slow = Slow()
"""


def ending_of(program):
    ended = subprocess.run(
        [sys.executable, "-c", START + program], capture_output=True, text=True, timeout=120
    )
    return ended.returncode, ended.stderr


@pytest.mark.parametrize(
    "call",
    [
        "basis.synthesize(c, grid)",
        "basis.synthesize([1], grid)",  # which is refused
        "zx.Basis(basis.modes, 'rms')",
        "zx.fit(basis, grid, image)",
        "fitter.fit(image)",
        "zx.psf(basis, c, [0, 1], [0, 1])",
        "zx.rotate(basis, c, 1)",
        "zx.modes_up_to(3)",
        "zx.modes_up_to(50)",
        "zx.Series(basis, c)",
        "series(0.1, 0.2)",
        "series(c, c)",
        "series.up_to(2, 0.1, 0.2)",
    ],
)
def test_a_daemon_inside_a_call(call):
    assert ending_of(f"in_daemons(lambda: {call})") == (0, "")


def test_a_daemon_inside_python_that_a_series_called():
    program = """
class Waiting:
    def __array__(self, dtype=None, copy=None):
        inside.set()
        while True:
            time.sleep(0.001)

inside = threading.Event()
threading.Thread(target=series, args=(Waiting(), 0), daemon=True).start()
inside.wait()
"""
    assert ending_of(program) == (0, "")


def test_a_daemon_in_a_call_that_outlasts_the_process():
    program = """
plan, out = zx.Radial([(100_000, 0)]), np.full(2_000_000, np.nan)
rho = np.linspace(0, 1, out.size)
threading.Thread(target=lambda: plan.synthesize(1, rho, out=out), daemon=True).start()
while np.isnan(out[0]):
    time.sleep(0.001)
sys.exit(3)
"""
    assert ending_of(program) == (3, "")


@pytest.mark.parametrize(
    "program",
    [
        "threading.Thread(target=lambda it: time.sleep(999), args=[basis], daemon=True).start()",
        "ctypes.pythonapi.Py_IncRef(ctypes.py_object([basis, grid, series, fitter]))",
    ],
    ids=["an idle daemon", "another library"],
)
def test_what_is_still_held_is_not_reported(program):
    assert ending_of(program) == (0, "")
