"""What the verbs take, what type they give, and what they refuse while tracing."""

from fractions import Fraction

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from cases import CASES, DISC, TORUS, C, all_close
from exact import close

import zernix as zx
import zernix.jax as zj

RADIAL = CASES["radial"].plan


@pytest.mark.parametrize("case", [DISC, TORUS], ids=["disc", "torus"])
def test_with_64_bits_off(case, engine, set_64_bits):
    def results(synthesize, c, x):
        return synthesize(c, x), jax.grad(lambda c, x: synthesize(c, x).sum(), (0, 1))(c, x)

    def ours(c, x):
        return zj.synthesize(case.plan, c, case.at(*x), engine=engine)

    x = case.coordinates()
    expected = jax.jit(results, static_argnums=0)(lambda c, x: case.modes_at(*x) @ c, C, x)
    set_64_bits(False)
    found = jax.jit(results, static_argnums=0)(ours, C, x)
    assert all(leaf.dtype == np.float32 for leaf in jax.tree.leaves(found))
    assert all_close(found, expected, 1e-5)


def test_a_grid_with_64_bits_off(engine, set_64_bits):
    x = np.linspace(-1, 1, 6)
    expected = np.asarray(DISC.modes_at(x, -x[:, None]))
    set_64_bits(False)
    grid = zx.PixelGrid(6, 6, keep_outside=True)
    assert close(zj.synthesize(DISC.plan, C, grid, engine=engine), expected @ C, 1e-5)
    assert close(zj.adjoint(DISC.plan, 1, grid, engine=engine), expected.sum(axis=(0, 1)), 1e-5)
    assert close(zj.matrix(DISC.plan, grid, engine=engine), expected, 1e-5)


@pytest.mark.parametrize("wide", [False, True])
def test_plain_numbers(wide, engine, set_64_bits):
    set_64_bits(wide)
    defocus = zx.Basis([(2, 0)], "peak")

    def sag(x):
        return zj.synthesize(defocus, [3], zj.cartesian_points(x, 0), engine=engine)

    assert close(sag(1), 3) and close(sag(0.5), -1.5) and close(jax.grad(sag)(0.5), 6)


@pytest.mark.parametrize(
    ("terms", "rho", "result"),
    [
        (np.float32, 0.5, np.float32),
        (np.float32, np.ones(2), np.float64),
        (np.float64, np.ones(2, np.float32), np.float64),
        (jnp.bfloat16, np.ones(2, np.float16), np.float32),
        (np.int32, 1, np.float64),
    ],
)
def test_types_are_promoted_as_in_jax(terms, rho, result, engine):
    def call():
        return zj.synthesize(RADIAL, jnp.ones(len(C), terms), rho, engine=engine)

    assert jax.eval_shape(call).dtype == result


def test_masks_and_units_are_read_as_in_numpy_calls(engine):
    units = pytest.importorskip("astropy.units")
    polar = CASES["polar"]
    at = zj.polar_points([0.5, 0.7], [90, 45] * units.deg)
    values = np.ma.masked_invalid([2, np.nan])
    expected = 2 * polar.modes_at(jnp.array(0.5), jnp.array(np.pi / 2))
    assert close(zj.adjoint(polar.plan, values, at, engine=engine), expected)


AT = zx.cartesian_points([0.1, 0.2], 0.3)


def by_rho(rho, **options):
    return zj.synthesize(RADIAL, C, rho, **options)


REFUSALS = [
    (ValueError, r"shape \(3,\).*vector of 11", lambda x: zj.synthesize(DISC.plan, C[:3], AT)),
    (ValueError, r"shape \(2, 11\)", lambda x: zj.synthesize(DISC.plan, [C * x, C], AT)),
    (ValueError, r"values has shape \(11,\).*\(2,\)", lambda x: zj.adjoint(DISC.plan, C * x, AT)),
    (ValueError, "2 arrays but must have 3", lambda x: zj.adjoint_up_to(DISC.plan, 1, [x, x], AT)),
    (ValueError, r"\(11,\), \(2,\).*broadcast", lambda x: zj.polar_points(C * x, [1, 2])),
    (ValueError, "derivative is 6.*at most 5", lambda x: by_rho(x, derivative=6)),
    (ValueError, "derivative is -1.*negative", lambda x: by_rho(x, derivative=-1)),
    (ValueError, r"is \(3, 3\).*at most 5", lambda x: zj.matrix(DISC.plan, AT, derivative=(3, 3))),
    (ValueError, "must have 2 orders", lambda x: zj.matrix(DISC.plan, AT, derivative=1)),
    (ValueError, "order is 6.*0 to 5", lambda x: zj.synthesize_up_to(RADIAL, 6, C, x)),
    (ValueError, "total order 6.*at most 5", jax.hessian(lambda x: by_rho(x, derivative=4))),
    (ValueError, "engine is 'gpu'", lambda x: by_rho(x, engine="gpu")),
    (ValueError, "not linear in the coord", lambda x: jax.linear_transpose(by_rho, x)(x)),
    (TypeError, "derivative is traced", lambda x: by_rho(x, derivative=x.astype(int))),
    (TypeError, "complex128 but must hold real", lambda x: by_rho(1j * x)),
    (TypeError, "FourierZernike does not take cartesian", lambda x: zj.matrix(TORUS.plan, AT)),
    (TypeError, "Radial does not take PixelGrid", lambda x: by_rho(zx.PixelGrid(2, 2))),
    (TypeError, "points are a tuple", lambda x: zj.matrix(DISC.plan, (x, x))),
    (TypeError, "plan is a ndarray", lambda x: zj.synthesize(C, DISC.plan, AT)),
]


@pytest.mark.parametrize(("error", "message", "call"), REFUSALS, ids=[row[1] for row in REFUSALS])
def test_errors_come_while_tracing(error, message, call):
    with pytest.raises(error, match=f"zernix: .*{message}"):
        jax.eval_shape(call, 0.5)


def test_the_highest_order_has_a_gradient_by_the_coefficients(engine):
    gradient = jax.grad(
        lambda c: zj.synthesize(zx.Radial([(5, 5)]), c, 0.5, derivative=5, engine=engine)
    )
    assert close(gradient(np.ones(1)), [120])


@pytest.mark.parametrize(("degree", "dtype"), [(102, np.float32), (1002, np.float64)])
def test_only_plain_operations_refuse_a_degree_past_their_range(degree, dtype):
    plan, rim = zx.Radial([(degree, 0)]), np.ones(1, dtype)
    assert close(zj.matrix(plan, rim), [[1]])
    with pytest.raises(ValueError, match=f"degree is {degree}.*at most {degree - 2}"):
        zj.matrix(plan, rim, engine="jax")


def test_masks_and_units_beside_arrays_of_jax():
    u = pytest.importorskip("astropy.units")
    tilt, at = zx.Basis([(1, 1)], "peak"), zx.cartesian_points(0.5, 0)
    assert close(zj.adjoint_up_to(tilt, 1, [0 * u.nm, 1 * u.um, 0 * u.nm], at), [1000])
    values = [jnp.ones(1), np.ma.array([1e6], mask=[1])]
    assert close(zj.adjoint(tilt, values, zx.cartesian_points(np.full((2, 1), 0.5), 0)), [0.5])
    angles = [jnp.array(0.0), 90 * u.deg, np.pi, np.ma.masked]
    found = zj.synthesize(tilt, [1], zj.polar_points(1, angles))
    assert close(found[:3], [1, 0, -1]) and np.isnan(found[3])


def test_one_narrow_part_does_not_round_a_list():
    plan, narrow = zx.Radial([(1, 1)]), np.ma.array([0.1], dtype=np.float32)
    assert zj.matrix(plan, [narrow, np.ma.array([0.123456789012])])[1, 0, 0] == 0.123456789012
    assert zj.matrix(plan, [narrow, narrow]).dtype == np.float32


@pytest.mark.parametrize(("wide", "far", "bound"), [(True, 1e6, 1e-14), (False, 100, 2e-6)])
def test_accuracy_at_far_angles(engine, set_64_bits, wide, far, bound):
    torus = zx.FourierZernike([(0, 0, 12), (0, 0, -37)], 19)
    zeta = (far * np.linspace(0.1, 1, 50) + 0.1).astype(float if wide else np.float32)
    expected = [[exact_wave(n * 19, float(z)) for n in (12, -37)] for z in zeta]
    set_64_bits(wide)
    at = zj.toroidal_points(0.5, 0, zeta)
    assert close(jax.jit(lambda at: zj.matrix(torus, at, engine=engine))(at), expected, bound)


def exact_wave(frequency, angle):
    """The product is taken exactly, in two doubles."""
    phase = abs(frequency) * angle
    turn = np.exp(1j * phase) * np.exp(
        1j * float(abs(frequency) * Fraction(angle) - Fraction(phase))
    )
    return turn.real if frequency > 0 else turn.imag


def test_pixels_outside_a_thin_annulus_and_in_a_hole(engine, set_64_bits):
    set_64_bits(False)
    thin = zx.Basis([(50, 0)], "rms", obscuration=0.95, threads=2)
    edge = zx.PixelGrid(1, 2, centre_row=0, centre_column=-99.5, radius=100)
    expected = thin.matrix(zx.cartesian_points(0.995, 0))
    assert close(zj.adjoint(thin, np.array([[1.0, 0]]), edge, engine=engine), expected, 1e-3)
    grid = zx.PixelGrid(5, 5, fill=7, obscuration=0.6)
    found = zj.synthesize(zx.Basis([(0, 0)], "rms"), [1], grid, engine=engine)
    assert found[2].tolist() == [1, 7, 7, 7, 1] and found[1, 1] == 1
