"""What users expect of a package: help, plain errors, equality, pickles and clean symbols."""

import copy
import doctest
import inspect
import pickle
import pickletools
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from astropy import units
from editions import blocks_of, editions, run, text_of
from exact import close, uniform

import zernix as zx

EDITIONS = editions("python-readme.md", blocks_of("python/README.md"))
BASIS = zx.Basis(zx.modes_up_to(2), "rms")
RECORDS = ("FitResult", "FitSummary", "Plan", "Points", "Slopes")  # which users do not build


def public_calls():
    for name in zx.__all__:
        found = getattr(zx, name)
        if name not in RECORDS:
            yield found
        members = vars(found).items() if inspect.isclass(found) else ()
        yield from (it for key, it in members if inspect.isfunction(it) and key[0] != "_")


@pytest.mark.parametrize("call", list(public_calls()), ids=lambda call: call.__qualname__)
def test_help(call):
    signature, text = inspect.signature(call), inspect.getdoc(call)
    assert len(str(signature)) < 330
    parameters = set(signature.parameters) - {"self"}
    if parameters and call.__qualname__ not in ("PixelGrid.x", "PixelGrid.y", "PixelGrid.contains"):
        described = re.findall(r"^    ([\w, ]+):", text, re.MULTILINE)
        assert set(", ".join(described).split(", ")) == parameters
        example = doctest.DocTestParser().get_doctest(text, {"np": np, "zx": zx}, "", None, 0)
        result = doctest.DocTestRunner().run(example)
        assert result.attempted > 0 and result.failed == 0


@pytest.mark.parametrize("name", list(EDITIONS))
def test_the_page_of_the_package(name):
    names = run(*EDITIONS[name])
    assert close(names["found"].coefficients, names["waves"], 1e-12)
    assert close(names["star"][32, 32], zx.strehl(names["basis"], names["waves"]), 1e-12)
    assert "](" not in text_of("python/README.md")  # an index could follow no relative link


@pytest.mark.parametrize(
    ("text", "call"),
    [
        ("rows is 4.5", lambda: zx.PixelGrid(4.5, 4)),
        ("radius is '2'", lambda: zx.PixelGrid(4, 4, radius="2")),
        ("field_periods is None", lambda: zx.FourierZernike([(0, 0, 0)], None)),
        ("norm is 1", lambda: zx.Basis([(0, 0)], 1)),
        ("symmetry is True", lambda: zx.spectral_modes(2, 2, symmetry=True)),
        ("angle is list", lambda: zx.rotate(BASIS, np.ones(6), [1])),
        ("order is 1.5", lambda: zx.Series(BASIS, np.ones(6)).up_to(1.5, 0, 0)),
        ("column must hold whole", lambda: zx.PixelGrid(4, 4).x([0.5])),
        ("row must hold whole", lambda: zx.PixelGrid(4, 4).y(np.ones(4, bool))),
        ("index must hold whole", lambda: zx.to_mode("noll", [np.ma.array([2, 4], mask=[0, 1])])),
        ("mode must hold whole", lambda: zx.to_index("noll", np.ma.masked_equal([[2, 0]], 2))),
    ],
)
def test_a_wrong_type_is_named(text, call):
    with pytest.raises(TypeError, match=f"^zernix: {text}"):
        call()


def test_whole_floats_and_descs_symmetries_work():
    assert zx.PixelGrid(4.0, np.int8(4)).shape == (4, 4)
    assert zx.FourierZernike([(0, 0, 1)], 5.0) == zx.FourierZernike([(0, 0, 1)], 5)
    for theirs, ours in (False, "none"), ("cos(t)", "cos_theta"):
        found, wanted = (zx.spectral_modes(2, 2, 1, symmetry=it) for it in (theirs, ours))
        assert np.array_equal(found, wanted)


def test_indices_and_pixels_may_be_arrays():
    indices = np.arange(1, 13).reshape(3, 4)
    modes = zx.to_mode("noll", indices)
    assert np.array_equal(modes.reshape(-1, 2), zx.first_modes("noll", 12))
    assert np.array_equal(zx.to_index("noll", modes), indices)
    grid = zx.PixelGrid(3, 5)
    assert close(grid.x(np.arange(5)), np.arange(5) - 2) and close(grid.y([[0], [2]]), [[1], [-1]])
    assert np.array_equal(grid.contains(np.arange(3)[:, None], range(5)), grid.mask)
    singles = zx.to_mode("noll", 4), zx.to_index("noll", (2, 0)), grid.x(0), grid.contains(0, 0)
    assert list(map(type, singles)) == [tuple, int, float, bool]
    assert (
        zx.to_index("noll", [4.0, 0.0]) == 11 and grid.x(np.array(3.0)) == grid.x(np.int8(3)) == 1
    )
    with pytest.raises(TypeError, match="whole numbers"):
        grid.x([True, False])


def test_equal_plans_compare_equal():
    class Own(zx.Basis):
        pass

    same, own = zx.Basis(BASIS.modes.tolist(), "rms", obscuration=0), Own(BASIS.modes, "rms")
    assert same == BASIS == pickle.loads(pickle.dumps(BASIS)) and {BASIS: 1}[same] == 1
    others = (
        zx.Basis(BASIS.modes, "peak"),
        zx.Basis(BASIS.modes[::-1], "rms"),
        zx.Radial(BASIS.modes),
    )
    assert len({BASIS, *others, own, Own(BASIS.modes, "rms")}) == 6 and own in [own]
    table, same.wavelength = {same: 1}, 500
    assert same != BASIS and table[same] == 1


def test_copies_keep_what_they_did():
    class Tagged(zx.Points):
        __slots__ = ("tag",)

    points, fitter = Tagged("rho", [np.zeros(1)], (1,), "C"), zx.Fitter(BASIS, zx.PixelGrid(5, 5))
    points.tag, fitter.after = "M1", lambda: None
    assert copy.deepcopy(points).tag == "M1" and copy.copy(fitter).after is fitter.after
    in_degrees = zx.polar_points([0, 1 + 2e-8], np.float32([0, 30]) * units.deg)
    assert zx.fit(BASIS, pickle.loads(pickle.dumps(in_degrees)), 1).points_used == 2


ACROSS = np.linspace(-0.6, 0.6, 20).reshape(4, 5)


@pytest.mark.parametrize(
    "points",
    [
        zx.PixelGrid(6, 7, radius=3, obscuration=0.2),
        zx.cartesian_points(ACROSS, uniform(20, 1).reshape(4, 5) / 2),
        zx.cartesian_points(ACROSS.T.astype(np.float32), uniform(20, 1).reshape(4, 5).T / 2),
        zx.polar_grid([0.2, 0.6, 1], np.arange(7)),
    ],
)
@pytest.mark.parametrize("of_slopes", [False, True])
def test_a_fitter_is_pickled_as_its_public_arguments(points, of_slopes):
    weights, x, y = np.random.default_rng(2).random((3, *points.shape))
    fitter, data = (
        zx.Fitter(BASIS, points, weights, slopes=of_slopes),
        zx.slopes(x, y) if of_slopes else x,
    )
    stored = pickle.dumps(fitter)
    assert np.array_equal(pickle.loads(stored).fit(data), fitter.fit(data))
    words = {value for _, value, _ in pickletools.genops(stored) if isinstance(value, str)}
    assert not words & {"_axes", "_kind", "_layout", "_at", "_problem", "_plan", "_grid"}
    assert pickle.loads(pickle.dumps(points))._from_floats == points._from_floats


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("nm"), reason="it needs Linux's nm")
def test_only_the_entry_point_is_exported():
    listing = subprocess.check_output(["nm", "-D", "--defined-only", zx._core.__file__], text=True)
    assert [line.split()[-1] for line in listing.splitlines()] == ["PyInit__core"]
