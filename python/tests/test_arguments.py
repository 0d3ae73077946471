"""What NumPy users hold, and what they get wrong."""

import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from exact import close, uniform

import zernix as zx

LINE = zx.Radial([(2, 0)])
BASIS = zx.Basis(zx.modes_up_to(2), "rms", obscuration=0.2)
TORUS = zx.FourierZernike([(1, 1, -2)], field_periods=5)
GRID = zx.PixelGrid(6, 7, radius=2.5, fill=-1, y_up=False)
AT = zx.cartesian_points([0.1, 0.2], 0.3)
C = uniform(6, 20)
RHO = np.arange(12).reshape(3, 4) / 16


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "rho",
    [
        0.5,
        1,
        True,
        np.float32(0.25),
        [],
        [[0, 1]],
        range(2),
        RHO.astype(">f8"),
        RHO.astype(np.float16),
        RHO.astype(np.longdouble),
        RHO.T,
        RHO[::-1, ::2],
        RHO[0, ::-1],
        np.broadcast_to(0.5, (2, 3)),
        np.ones(3, np.uint8),
        unaligned(RHO),
        np.ma.array(RHO),
        np.empty((0, 3)),
    ],
)
def test_any_real_input(rho):
    assert close(LINE.synthesize([1], rho), 2 * np.asarray(rho, float) ** 2 - 1)
    assert close(LINE.matrix(rho), 2 * np.asarray(rho, float)[..., None] ** 2 - 1)


def test_results_are_doubles():
    narrow = np.float32(0.1)
    found = LINE.synthesize(narrow, [narrow])
    assert found.dtype == np.float64
    assert close(found, [float(narrow) * (2 * float(narrow) ** 2 - 1)], 1e-16)


def test_results_may_be_written_and_outlive_their_plan():
    small, large = (zx.psf(zx.Basis([(0, 0)], "rms"), 0, np.zeros(n), [0, 0]) for n in (3, 300))
    for image in (small, large):
        image *= 2
        assert close(image, np.full(image.shape, 2)) and image.flags.f_contiguous
    assert small.flags.owndata


def test_the_widest_instruction_set_is_picked():
    processor = Path("/proc/cpuinfo")
    flags = set(processor.read_text().split()) if processor.exists() else set()
    if "sse2" not in flags:
        pytest.skip("it needs Linux on x86")
    has_avx512 = {"avx512f", "avx512vl", "avx512dq", "avx512bw", "avx512cd"} <= flags
    widest = "AVX-512" if has_avx512 else "AVX2" if {"avx2", "fma", "bmi2"} <= flags else "SSE2"
    assert zx.instruction_set().startswith(widest)


def test_images_in_any_strides():
    grid = zx.PixelGrid(90, 100)
    image = BASIS.synthesize(C, grid)
    moments = np.tensordot(image, BASIS.matrix(grid), 2)
    for view in (np.empty((90, 100))[::-1], np.empty((100, 180)).T[::2, ::-1]):
        assert close(BASIS.synthesize(C, grid, out=view), image)
        assert close(BASIS.adjoint(view, grid), moments)
        assert close(zx.fit(BASIS, grid, view).coefficients, C)
    assert close(BASIS.adjoint(np.ma.array(image, mask=True), grid), 0 * C)


def test_usable_arrays_are_not_copied():
    for order in "CF":
        x, out = np.zeros((200, 500), order=order), np.empty((200, 500), order=order)
        x.flags.writeable = False
        fitter = zx.Fitter(BASIS, zx.PixelGrid(200, 500))
        tracemalloc.start()
        fitter.fit(x)
        LINE.adjoint(x.ravel(order)[::-2], x.ravel(order)[::2])
        BASIS.synthesize(C, zx.cartesian_points(x, 0.5), out=out)
        BASIS.adjoint(x, zx.PixelGrid(200, 500))
        zx.fit(BASIS, zx.PixelGrid(200, 500), x)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < x.nbytes / 10


def test_a_fitter_outlives_the_contents_of_its_arrays():
    x, y, weights, data = (uniform(40, seed) / 4 + 0.4 for seed in range(4))
    frames = data, np.ma.array(data, mask=np.arange(40) == 3)
    points = zx.cartesian_points(x, y)
    fitter = zx.Fitter(BASIS, points, memoryview(weights))
    expected = [zx.fit(BASIS, points, frame, weights).coefficients for frame in frames]
    x[:], weights[:] = x[::-1], 1
    for frame, coefficients in zip(frames, expected, strict=True):
        assert np.allclose(fitter.fit(frame), coefficients, rtol=1e-9, atol=0)


def test_out_may_overlap_an_input():
    rho = np.linspace(0, 1, 3000)
    expected = 2 * rho**2 - 1
    assert close(LINE.synthesize(1, rho, out=rho[::-1]), expected)
    rho = np.linspace(0, 1, 3000)
    assert close(LINE.matrix(rho, out=rho[::-1, None])[:, 0], expected)
    rho = np.linspace(0, 1, 3000)
    outs = LINE.synthesize_up_to(1, 1, rho, out=[rho, np.empty(3000)])
    assert close(outs, [expected, np.linspace(0, 4, 3000)])
    c = C.copy()
    at = zx.polar_points(np.linspace(0, 1, 6), np.arange(6))
    assert close(BASIS.synthesize(c, at, out=c), BASIS.matrix(at) @ C)
    for call in (partial(BASIS.adjoint, points=GRID), zx.Fitter(BASIS, GRID).fit):
        image = BASIS.synthesize(C, GRID)
        alone = call(image)
        assert close(call(image, out=image[2, :6]), alone)


@pytest.mark.parametrize(
    ("error", "text", "call"),
    [
        (ValueError, r"\(3, 0\)", lambda: zx.Radial([(3, 0)])),
        (ValueError, "highest degree", lambda: zx.Radial([(2**32 + 2, 0)])),
        (ValueError, "shape", lambda: zx.FourierZernike([(2, 0)])),
        (TypeError, "integers", lambda: zx.Radial([(2.5, 0)])),
        (ValueError, "'peak', 'rms'", lambda: zx.Basis([(0, 0)], "noll")),
        (ValueError, "degree -1", lambda: zx.modes_up_to(-1)),
        (ValueError, "between 1 and 37", lambda: zx.to_mode("fringe37", 38)),
        (ValueError, "zernix", lambda: zx.PixelGrid(-1, 2)),
        (ValueError, "one per mode", lambda: BASIS.synthesize([1], AT)),
        (ValueError, "must be a vector", lambda: BASIS.synthesize(C.reshape(2, 3), AT)),
        (ValueError, r"\(6, 7\)", lambda: BASIS.adjoint(np.ones((7, 6)), GRID)),
        (ValueError, "at most 5", lambda: LINE.matrix(0.5, derivative=6)),
        (ValueError, "at most 5", lambda: BASIS.matrix(AT, derivative=(3, 3))),
        (ValueError, "negative", lambda: BASIS.matrix(AT, derivative=(2, -1))),
        (ValueError, "must have 3", lambda: BASIS.adjoint_up_to(1, [1, 1], AT)),
        (ValueError, "2 orders", lambda: BASIS.matrix(AT, derivative=1)),
        (ValueError, "0 to 5", lambda: BASIS.synthesize_up_to(6, C, AT)),
        (TypeError, "real numbers", lambda: LINE.matrix([1j])),
        (TypeError, "real numbers", lambda: LINE.matrix(None)),
        (TypeError, "cartesian_points", lambda: BASIS.matrix([0.1, 0.2])),
        (TypeError, "does not take", lambda: TORUS.matrix(GRID)),
        (TypeError, "float64", lambda: LINE.matrix([1], out=np.empty((1, 1), np.float32))),
        (ValueError, "read-only", lambda: LINE.matrix([1], out=np.broadcast_to(0.0, (1, 1)))),
        (ValueError, "out has shape", lambda: LINE.matrix([1], out=np.empty(1))),
        (TypeError, "takes a Basis", lambda: zx.rotate(TORUS, [1], 0)),
        (TypeError, "3 coordinates", lambda: zx.Series(TORUS, 1)(0.5)),
        (TypeError, "torus", lambda: zx.fit(TORUS, zx.toroidal_points(1, 1, 1), zx.slopes(1, 1))),
        (ValueError, "negative", lambda: zx.fit(BASIS, AT, [1, 2], [-1, 1])),
        (ValueError, "determine", lambda: zx.Fitter(BASIS, AT)),
        (AttributeError, "radius is fixed", lambda: setattr(GRID, "radius", 3)),
        (ValueError, "waves", lambda: zx.strehl(BASIS, 500 * C)),
    ],
)
def test_refusals(error, text, call):
    with pytest.raises(error, match=text):
        call()


@pytest.mark.filterwarnings("ignore:nanobind. attempted to access an uninitialized")
def test_odd_arguments_are_refused_or_answered():
    odd = [
        None,
        "rms",
        -1,
        0,
        2,
        2**70,
        np.nan,
        np.inf,
        1j,
        (),
        [(1, 1)],
        C,
        C[::-1],
        RHO,
        object(),
        LINE,
        BASIS,
        TORUS,
        GRID,
        AT,
        zx.slopes(0, None),
    ]
    calls = [getattr(zx, name) for name in zx.__all__]
    calls += [
        getattr(plan, verb)
        for plan in (LINE, BASIS, TORUS)
        for verb in ("matrix", "synthesize", "adjoint", "synthesize_up_to")
    ]
    calls += [
        zx.Series(BASIS, C),
        zx.Series(TORUS, 1).up_to,
        zx.Fitter(BASIS, GRID).fit,
        zx.Series.__new__(zx.Series),
    ]
    generator = np.random.default_rng(21)
    answered = 0
    for call in calls:
        if call in (zx.Points, zx.Plan):
            continue
        for _ in range(400):
            arguments = [
                odd[i] for i in generator.integers(len(odd), size=generator.integers(1, 5))
            ]
            try:
                call(*arguments)
                answered += 1
            except (TypeError, ValueError) as refusal:
                assert call is calls[-1] or "incompatible function arg" not in str(refusal)
    assert answered > 100
