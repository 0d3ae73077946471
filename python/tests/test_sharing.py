"""Threads that share plans and fits, in a process of their own: other modules may bring the GIL."""

import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from exact import close

import zernix as zx


def share():
    basis, grid = zx.Basis(zx.modes_up_to(2), "rms"), zx.PixelGrid(24, 24)
    fitter, pieces = zx.Fitter(basis, grid), zx.PartialFit(basis)
    terms = np.random.default_rng(3).normal(size=(400, 6))

    def round_trip(c):
        image = basis.synthesize(c, grid)
        pieces.add(grid, image)
        return fitter.fit(image)

    with ThreadPoolExecutor(8) as pool:
        assert close(list(pool.map(round_trip, terms)), terms, 1e-12)
    assert pieces.result().points_used == 400 * fitter.points_used
    assert close(pieces.result().coefficients, terms.mean(axis=0), 1e-12)
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        assert not sys._is_gil_enabled()


def test_threads_share_plans_and_fits_and_the_gil_stays_off():
    assert subprocess.run([sys.executable, __file__], timeout=120).returncode == 0


if __name__ == "__main__":
    share()
