"""The calls for stacks give each frame what the call for one frame gives."""

import os
import pickle
import signal
import subprocess
import sys
import threading
import tracemalloc

import astropy.units as u
import exact
import numpy as np
import pytest
from exact import close, uniform

import zernix as zx

BASIS = zx.Basis(zx.modes_up_to(4), "peak")
GRID = zx.PixelGrid(24, 31, fill=np.nan)
TORUS = zx.FourierZernike(zx.spectral_modes(L=2, M=2, N=1), 3)
RHO, ANGLES = uniform(6, 600, 0, 1), uniform(5, 601, 0, 6)
SQUARE = np.asfortranarray(uniform((4, 3), 602, -0.7, 0.7))
CASES = {
    "pixels": (BASIS, GRID, (1, 0)),
    "one row": (BASIS, zx.PixelGrid(1, 9, radius=4), (0, 0)),
    "points by columns": (BASIS, zx.cartesian_points(SQUARE, SQUARE**2), (0, 2)),
    "points by rows": (BASIS, zx.polar_points(RHO[:, None], ANGLES), (1, 1)),
    "polar grid": (BASIS, zx.polar_grid(RHO, ANGLES), (0, 0)),
    "toroidal grid": (TORUS, zx.toroidal_grid(RHO, ANGLES, ANGLES[:2]), (0, 1, 1)),
    "radial": (zx.Radial([(2, 0), (5, 1)]), RHO, 1),
    "one radius": (zx.Radial([(2, 0), (5, 1)]), 0.3, 0),
}


def same(a, b):
    return a.shape == b.shape and a.dtype == b.dtype and np.array_equal(a, b, equal_nan=True)


def one_by_one(call, stack, lead):
    results = np.array([call(stack[index]) for index in np.ndindex(lead)])
    return results.reshape((*lead, *results.shape[1:]))


@pytest.mark.parametrize("lead", [(), (1,), (3,), (2, 1, 3)])
@pytest.mark.parametrize("case", CASES)
def test_each_frame_has_its_own_result(case, lead):
    plan, points, orders = CASES[case]
    c = uniform((*lead, plan.size), 603)
    cube = plan.synthesize_each(c, points, derivative=orders)
    assert same(cube, one_by_one(lambda c: plan.synthesize(c, points, derivative=orders), c, lead))
    expected = one_by_one(lambda frame: plan.adjoint(frame, points, derivative=orders), cube, lead)
    for stored in (cube, cube.copy("C"), cube.copy("F"), cube.tolist()):
        assert close(plan.adjoint_each(stored, points, derivative=orders), expected)
    for order in "CF":
        out = np.zeros(cube.shape, order=order)
        assert plan.synthesize_each(c, points, derivative=orders, out=out) is out
        assert close(np.nan_to_num(out), np.nan_to_num(cube))


def test_against_the_polynomials_and_back():
    grid, c = zx.PixelGrid(20, 20, obscuration=0.3), uniform((2, 3, 15), 604)
    x = np.linspace(-1, 1, 20)
    modes = exact.cartesian(BASIS.modes, x, -x[:, None]) * grid.mask[..., None]
    cube = BASIS.synthesize_each(c, grid)
    assert cube.flags.c_contiguous and close(cube, np.einsum("ijm,abm->abij", modes, c))
    assert close(BASIS.adjoint_each(cube, grid), np.einsum("ijm,abij->abm", modes, cube))
    assert close(zx.Fitter(BASIS, grid).fit_each(cube), c)
    slopes = (BASIS.synthesize_each(c, grid, derivative=orders) for orders in ((1, 0), (0, 1)))
    found = zx.Fitter(BASIS, grid, slopes=True).fit_each(zx.slopes(*slopes))
    assert close(found[..., 1:], c[..., 1:]) and not found[..., 0].any()


@pytest.mark.parametrize("step", [1, 2, -1])
def test_floats_are_rounded_once(step):
    c, fitter = uniform((5, 15), 605).astype(np.float32), zx.Fitter(BASIS, GRID)
    wide = BASIS.synthesize_each(c.astype(float), GRID)
    assert same(BASIS.synthesize_each(c, GRID), wide)
    assert same(BASIS.synthesize_each(c, GRID, dtype=np.float32), wide.astype(np.float32))
    cube = np.zeros((5, 24 * abs(step), 31 * abs(step)), np.float32)[
        :: step // abs(step), ::step, ::step
    ]
    BASIS.synthesize_each(c, GRID, out=cube)
    assert same(cube, wide.astype(np.float32))
    for call in (fitter.fit_each, lambda *a, **k: BASIS.adjoint_each(*a, GRID, **k)):
        assert same(call(cube, dtype="f4"), call(cube.astype(float)).astype(np.float32))


def test_only_floats_in_and_out_skip_a_frames_second_pass():
    basis = zx.Basis(zx.modes_up_to(20), "rms")
    grid = zx.PixelGrid(33, 33, centre_row=16.1)  # a symmetric one takes no passes
    fitter, c = zx.Fitter(basis, grid), uniform((3, 231), 609)
    c[:, 0] = 1e5
    cube = basis.synthesize_each(c, grid, dtype=np.float32)
    wide = fitter.fit_each(cube)
    assert same(wide, fitter.fit_each(cube.astype(float)))
    assert same(fitter.fit_each(cube.astype(float), dtype=np.float32), wide.astype(np.float32))
    skipped = np.abs(fitter.fit_each(cube, dtype=np.float32) - wide.astype(np.float32)).max()
    assert 0 < skipped < np.abs(wide - c).max() / 100


def test_masks_and_units():
    c, fitter = uniform((4, 15), 606), zx.Fitter(BASIS, GRID)
    cube = np.ma.array(BASIS.synthesize_each(c, GRID), mask=False)
    cube[2, 10:14, 12:16] = 1e6
    cube[2, 10:14, 12:16] = np.ma.masked
    for stack in (cube, list(cube)):
        assert close(fitter.fit_each(stack), c)
        assert close(BASIS.adjoint_each(stack, GRID), BASIS.adjoint_each(cube.filled(0), GRID))
    assert np.isnan(fitter.fit_each(cube.filled(np.nan))).any(axis=1).tolist() == [0, 0, 1, 0]
    at = zx.cartesian_points([0.5, np.nan], 0)
    assert close(BASIS.adjoint_each(np.ma.array([[2, 9]], mask=[[0, 1]]), at)[:, :3], [[2, 0, 1]])
    terms = np.ma.array(c, mask=np.eye(4, 15, 14))
    assert np.isnan(BASIS.synthesize_each(terms, GRID)[:, 12, 15]).tolist() == [1, 0, 0, 0]
    out = np.ma.array(c * 0, mask=True)
    assert not fitter.fit_each(cube, out=out).mask.any()

    by_x, by_y = (BASIS.synthesize_each(c, GRID, derivative=d) for d in ((1, 0), (0, 1)))
    for second in (by_y / 1000 * u.um, list(by_y / 1000 * u.um)):
        found = zx.Fitter(BASIS, GRID, slopes=True).fit_each(zx.slopes(by_x * u.nm, second))
        assert close(found[:, 1:], c[:, 1:])


def test_out_may_overlap_and_a_stack_may_be_empty():
    room = uniform(3 * 24 * 31, 607)
    c = room[-45:].reshape(3, 15)[::-1]
    expected = BASIS.synthesize_each(c, GRID)
    assert same(BASIS.synthesize_each(c, GRID, out=room.reshape(3, 24, 31)[::-1]), expected)
    for kind in (float, int):
        assert BASIS.synthesize_each(np.zeros((2, 0, 15), kind), GRID).shape == (2, 0, 24, 31)


@pytest.mark.parametrize(
    "make", [np.asarray, np.float32, np.int16, np.ma.masked_less_equal], ids=lambda f: f.__name__
)
def test_memory_does_not_grow_with_the_stack(make):
    cube = np.ones((4000, 32, 32))
    cube = make(cube, 0) if make is np.ma.masked_less_equal else make(cube)
    fitter, out = zx.Fitter(BASIS, zx.PixelGrid(32, 32)), np.empty((4000, 15))
    tracemalloc.start()
    fitter.fit_each(cube, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert close(out, np.eye(15)[[0] * 4000])
    assert peak < (20_000 if make in (np.asarray, np.float32) else 4_000_000)


def test_what_is_refused():
    fitter, cube = zx.Fitter(BASIS, GRID), np.zeros((2, 24, 31))
    for call in (
        lambda: BASIS.synthesize(np.ones((2, 15)), GRID),
        lambda: BASIS.adjoint(cube, GRID),
        lambda: zx.fit(BASIS, GRID, cube),
        lambda: fitter.fit(cube),
    ):
        with pytest.raises(
            ValueError, match="synthesize_each, adjoint_each or a Fitter's fit_each"
        ):
            call()
    with pytest.raises(ValueError, match=r"\(15, 2\) but that must end in \(15,\)"):
        BASIS.synthesize_each(np.ones((15, 2)), GRID)
    with pytest.raises(ValueError, match="must be the first's"):
        fitter.fit_each(zx.slopes(cube, cube[:1]))
    with pytest.raises(ValueError, match="prepared for values"):
        fitter.fit_each(zx.slopes(cube, cube))
    with pytest.raises(TypeError, match="float64 or float32"):
        fitter.fit_each(cube, dtype=int)
    with pytest.raises(TypeError, match="out must be an array of float32"):
        fitter.fit_each(cube, dtype=np.float32, out=np.zeros((2, 15)))
    with pytest.raises(TypeError, match="real numbers"):
        fitter.fit_each(cube + 0j)
    with pytest.raises(TypeError, match="does not take a PixelGrid"):
        TORUS.adjoint_each(cube, GRID)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends itself a signal")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_stack(threads):
    """The whole stack would take many minutes."""
    basis = zx.Basis(zx.modes_up_to(1), "rms", threads=threads)
    cube, out = (
        np.broadcast_to(np.ones((1000, 1000)), (1_000_000, 1000, 1000)),
        np.zeros((10**6, 3)),
    )

    def interrupt():
        while not out[0, 0]:  # which Python sees only if the call has given up the lock
            pass
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Thread(target=interrupt, daemon=True).start()
        with pytest.raises(KeyboardInterrupt):
            basis.adjoint_each(cube, zx.PixelGrid(1000, 1000), out=out)
    finally:
        signal.signal(signal.SIGINT, before)
    assert out[0, 0] and not out[-1, 0]


def test_threads_change_no_bit():
    grid, c = zx.PixelGrid(200, 200), uniform((40, 91), 608)

    def results(threads):
        basis = pickle.loads(pickle.dumps(zx.Basis(zx.modes_up_to(12), "rms", threads=threads)))
        assert basis.threads == threads
        cube, fitter = basis.synthesize_each(c, grid), zx.Fitter(basis, grid)
        alone = basis.synthesize(c[0], grid), basis.adjoint(cube[0], grid), fitter.fit(cube[0])
        return cube, basis.adjoint_each(cube, grid), fitter.fit_each(cube), *alone

    for threads in (0, 3):
        assert all(map(same, results(threads), results(1)))
    with pytest.raises(ValueError, match="threads is -1"):
        zx.Radial([(0, 0)], threads=-1)


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_threads_start_again_after_a_fork():
    program = """
import os, signal, warnings, numpy as np, zernix as zx
warnings.simplefilter("ignore", DeprecationWarning)
basis, grid = zx.Basis(zx.modes_up_to(10), "rms", threads=3), zx.PixelGrid(400, 400)
def started(call):
    before = len(os.listdir("/proc/self/task"))
    total = call().sum()
    print(len(os.listdir("/proc/self/task")) - before, total, flush=True)
started(lambda: basis.synthesize_each(np.ones((50, 66)), grid)[0])
if os.fork() == 0:
    signal.alarm(60)
    started(lambda: basis.synthesize(np.ones(66), grid))
    os._exit(0)
os.wait()
"""
    parent, child = subprocess.check_output([sys.executable, "-c", program], text=True).splitlines()
    assert parent == child and parent.startswith("2 ")
