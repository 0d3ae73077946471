"""Copies and pickles, of subclasses too."""

import copy
import pickle
import threading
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
PICKLED = LINE, BASIS, GRID, AT, zx.Series(TORUS, 2)
RELEASED = (Path(__file__).parent / "0.3.0.pickle").read_bytes()  # of the same; never rewritten


@pytest.mark.parametrize("stored", [pickle.dumps(PICKLED), RELEASED], ids=["now", "0.3.0"])
def test_pickling(stored):
    line, basis, grid, at, series = loaded = pickle.loads(stored)
    assert list(map(type, loaded)) == list(map(type, PICKLED))
    assert (basis.norm, basis.obscuration) == ("rms", 0.2)
    assert np.array_equal(basis.synthesize(C, grid), BASIS.synthesize(C, GRID))
    assert np.array_equal(basis.matrix(at), BASIS.matrix(AT))
    assert close(series(0.5, 0, 0.1), np.sin(1))
    assert line.modes.tolist() == [[2, 0]]
    piston = zx.Basis([(0, 0)], "peak")
    assert close(zx.Fitter(piston, at).fit(np.ma.array([1, 2], mask=[0, 1])), [1])


def pickled(original):
    return pickle.loads(pickle.dumps(original))


@pytest.fixture(
    params=[copy.copy, copy.deepcopy, pickled, lambda it: pickle.loads(pickle.dumps(it, 0))],
    ids=["copy", "deepcopy", "pickle", "protocol 0"],
)
def again(request):
    return request.param


class Tagged:
    __slots__ = ()

    def label(self, tag):
        self.tag, self.notes = tag, [tag]


class Line(Tagged, zx.Radial):
    __slots__ = ("tag", "unset")

    def __init__(self, tag):
        super().__init__([(4, 0)], algorithm="scan")
        self.label(tag)


class Ring(zx.Basis, Tagged):
    def __init__(self, tag, *, degree=2):
        super().__init__(zx.modes_up_to(degree), "rms", obscuration=0.2)
        self.label(tag)


class Stellarator(Tagged, zx.FourierZernike):
    __slots__ = ("tag",)

    def __new__(cls, tag):
        return super().__new__(cls)

    def __init__(self, tag):
        super().__init__([(1, 1, -2)], 5)
        self.label(tag)


class Mirror(zx.Series):
    __slots__ = ("tag",)

    def __init__(self, tag):
        super().__init__(Ring(tag), C)
        Tagged.label(self, tag)


class Camera(Tagged, zx.PixelGrid):
    __slots__ = ("tag",)

    def __init__(self, tag):
        super().__init__(6, 7, centre_row=2, radius=2.5, fill=-1, y_up=False)
        self.label(tag)


USES = {
    Line: lambda line: line.matrix(0.3),
    Ring: lambda ring: ring.matrix(AT),
    Stellarator: lambda torus: torus.matrix(zx.toroidal_points(0.3, 1, 2)),
    Mirror: lambda mirror: [mirror(0.1, 0.2), *mirror([0.3], 0.4)],
    Camera: lambda camera: BASIS.synthesize(C, camera),
}


@pytest.mark.parametrize("kind", USES)
def test_a_subclass_comes_back_whole(again, kind):
    original = kind("M1")
    original.itself = original
    found = again(original)
    assert type(found) is kind and (found.tag, found.notes) == ("M1", ["M1"])
    assert np.array_equal(USES[kind](found), USES[kind](original))
    assert (found.notes is original.notes) == (again is copy.copy)
    assert found.itself is (original if again is copy.copy else found)


class Doubled(zx.Basis):
    """It takes the base class's call, but must not be given its own modes again."""

    __slots__ = ("__secret",)

    def __init__(self, modes, norm, **options):
        super().__init__(2 * np.asarray(modes), norm, **options)
        self.__secret = 1


def test_the_subclass_is_not_initialised_again(again):
    found = again(Doubled([(1, 1)], "rms"))
    assert found.modes.tolist() == [[2, 2]] and found._Doubled__secret == 1
    assert not found.modes.flags.writeable


class Guarded(zx.Series):
    def __init__(self, scale):
        super().__init__(LINE, scale)
        self.scale, self.lock = scale, threading.Lock()

    def __getstate__(self):
        return {name: value for name, value in vars(self).items() if name != "lock"}

    def __setstate__(self, state):
        vars(self).update(state, lock="new")


def test_getstate_and_setstate_are_obeyed(again):
    found = again(Guarded(3))
    assert (found.scale, found.lock, found(1)) == (3, "new", 3)


class Prepared(zx.Basis):
    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.fitter = zx.Fitter(self, GRID)


def test_what_cannot_be_pickled_is_left_to_the_constructor(again):
    original = Prepared(BASIS.modes, "rms", obscuration=0.2)
    original.tag = "M1"
    found = again(original)
    assert type(found) is Prepared and found.tag == "M1"
    assert close(found.fitter.fit(BASIS.synthesize(C, GRID)), C)


def test_a_base_class_keeps_the_attributes_that_it_can(again):
    for original in (zx.Radial([(2, 0)]), zx.Series(LINE, 1), zx.PixelGrid(2, 3)):
        original.tag, original.lock = "M1", threading.Lock()
        found = again(original)
        assert found.tag == "M1" and not hasattr(found, "lock")


def test_a_copy_that_rests_on_defaults_says_so():
    class Scaled(zx.Basis):
        def __init__(self, modes, norm, scale=1, **options):
            super().__init__(modes, norm, **options)
            self.scaled = lambda value: value * scale

    with pytest.warns(RuntimeWarning, match="scaled cannot be pickled"):
        assert type(copy.copy(Scaled([(2, 0)], "rms", scale=5))) is Scaled


def test_what_getstate_drops_is_made_again_by_the_constructor():
    class Locked(zx.Radial):
        def __init__(self, modes, **options):
            super().__init__(modes, **options)
            self.lock, self.count = threading.Lock(), 0

        def __getstate__(self):
            return {"count": self.count}

    plan = Locked([(2, 0)])
    plan.count = 3
    again = copy.deepcopy(plan)
    assert again.count == 3 and again.lock is not plan.lock


def test_a_subclass_loses_no_attribute_unseen():
    camera = Camera("M1")
    camera.lock = threading.Lock()
    assert copy.copy(camera).lock is camera.lock
    assert zx.Fitter(BASIS, camera).points_used == zx.fit(BASIS, camera, 1).points_used
    with pytest.raises(TypeError, match="lock"):
        pickle.dumps(camera)


def test_a_series_keeps_the_class_of_its_plan():
    assert type(pickled(Mirror("M1"))._plan) is Ring


def test_a_stored_subclass_loads():
    """Written as pickle writes it, so that the function that it names cannot move."""
    stored = (
        b"czernix._copies\nrebuild\n(ctest_copies\nCamera\n"
        b"czernix._points\nPixelGrid\n(I2\nI3\nt(dtR."
    )
    found = pickle.loads(stored)
    assert type(found) is Camera and found.shape == (2, 3)


def test_a_subclass_may_have_its_own_mask_obscuration_and_threads():
    class Pupil(zx.PixelGrid):
        def __init__(self, side):
            super().__init__(side, side)
            self.mask, self.obscuration = "mine", 0.9

    class Pool(zx.Radial):
        def __init__(self):
            super().__init__([(0, 0)])
            self.threads = "mine"

    grid, plan = copy.deepcopy(Pupil(5)), copy.deepcopy(Pool())
    assert (grid.mask, grid.obscuration, plan.threads) == ("mine", 0.9, "mine")
    assert grid.contains(2, 2)
