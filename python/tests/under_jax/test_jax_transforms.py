"""Each of JAX's transformations gives for zernix what it gives for the explicit polynomials."""

from functools import cache, partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from cases import CASES, DISC, TORUS, C, all_close
from exact import close, radial, uniform
from jax import grad, hessian, jacfwd, jacrev, jit, vmap

import zernix as zx
import zernix.jax as zj


class Verbs(NamedTuple):
    """Their last argument is [coordinate, ...]."""

    synthesize: object
    adjoint: object
    matrix: object


def ours(case, engine):
    return Verbs(
        lambda c, x: zj.synthesize(case.plan, c, case.at(*x), engine=engine),
        lambda values, x: zj.adjoint(case.plan, values, case.at(*x), engine=engine),
        lambda x: zj.matrix(case.plan, case.at(*x), engine=engine),
    )


def theirs(case):
    return Verbs(
        lambda c, x: case.modes_at(*x) @ c,
        lambda values, x: jnp.tensordot(values, case.modes_at(*x), jnp.ndim(values)),
        lambda x: case.modes_at(*x),
    )


def loss(verbs, c, x):
    return jnp.sum(jnp.sin(verbs.synthesize(c, x)))


def both_modes(verbs, c, x):
    _, change = jax.jvp(verbs.synthesize, (c, x), (c[::-1], jnp.cos(x)))
    return change, grad(partial(loss, verbs), (0, 1))(c, x)


def hessian_at_each_point(verbs, c, x):
    return vmap(hessian(verbs.synthesize, 1), (None, 1))(c, x)


def hessian_by_everything(verbs, c, x):
    return hessian(partial(loss, verbs), (0, 1))(c, x[:, :3])


def reverse_over_reverse(verbs, c, x):
    return jacrev(jacrev(partial(loss, verbs), 0), (0, 1))(c, x[:, :3])


def third_derivatives(verbs, c, x):
    return jacrev(jacfwd(jacrev(verbs.synthesize, 1), 1), 1)(c, x[:, 0])


def through_the_adjoint(verbs, c, x):
    return [jacobian(verbs.adjoint, (0, 1))(x[1] + 1, x) for jacobian in (jacfwd, jacrev)]


def through_the_matrix(verbs, c, x):
    return grad(lambda x: jnp.sum(verbs.matrix(x) ** 2))(x), vmap(jacfwd(verbs.matrix), 1)(x)


def mapped_every_way(verbs, c, x):
    cs, xs = jnp.stack([c, c**2], 1), jnp.stack([x, x / 2], 2)
    return [
        vmap(verb, axes)(many if axes[0] else many[:, 0], xs if axes[1] else x)
        for verb, many in ((verbs.synthesize, cs), (verbs.adjoint, xs[1]))
        for axes in ((1, None), (None, 2), (1, 2))
    ]


def mapped_three_deep(verbs, c, x):
    cs, xs = c * uniform((2, 3, 1), 1), x * uniform((4, 3, 1, 1), 2, 0, 1)

    def nested(function):
        return vmap(vmap(vmap(function), (None, 0)), (0, None))(cs, xs)

    return nested(verbs.synthesize), nested(grad(partial(loss, verbs)))


def scanned(verbs, c, x):
    def end(c, start):
        def step(place, _):
            return place - 1e-3 * grad(verbs.synthesize, 1)(c, place), None

        return jnp.sum(jax.lax.scan(jax.checkpoint(step), start, length=4)[0] ** 2)

    return jax.value_and_grad(lambda c, x: vmap(end, (None, 1))(c, x).sum(), (0, 1))(c, x)


def a_root(verbs, c, x):
    def root(c, start):
        def residual(first):
            return first + 0.01 * verbs.synthesize(c, start.at[0].set(first)) - 0.5

        def newton(function, guess):
            return jax.lax.fori_loop(0, 8, lambda _, r: r - function(r) / grad(function)(r), guess)

        return jax.lax.custom_root(residual, 0.5, newton, lambda line, y: y / line(1.0))

    return vmap(jax.value_and_grad(root, (0, 1)), (None, 1))(c, x)


def transposed(verbs, c, x):
    return (
        jax.linear_transpose(lambda c: verbs.synthesize(c, x), c)(x[1]),
        jax.linear_transpose(lambda values: verbs.adjoint(values, x), x[1])(c),
        jax.linearize(verbs.synthesize, c, x)[1](c, x),
    )


TRANSFORMS = [
    *((name, both_modes) for name in CASES),
    *((name, hessian_at_each_point) for name in ("polar", "cartesian annulus", "torus")),
    ("torus", hessian_by_everything),
    ("cartesian", reverse_over_reverse),
    ("cartesian", third_derivatives),
    ("torus", through_the_adjoint),
    ("polar annulus", through_the_matrix),
    ("torus", mapped_every_way),
    ("polar", mapped_three_deep),
    ("torus", scanned),
    ("polar", a_root),
    ("cartesian", transposed),
]


@cache
def expected(name, transform):
    return jit(partial(transform, theirs(CASES[name])))(C, CASES[name].coordinates())


@pytest.mark.parametrize(("name", "transform"), TRANSFORMS)
def test_under_jit(name, transform, engine):
    found = jit(partial(transform, ours(CASES[name], engine)))(C, CASES[name].coordinates())
    assert all_close(found, expected(name, transform))


@pytest.mark.parametrize("disabled", [False, True])
def test_without_jit(disabled, engine):
    with jax.disable_jit(disabled):
        found = both_modes(ours(DISC, engine), jnp.asarray(C), jnp.asarray(DISC.coordinates()))
    assert all_close(found, expected("cartesian", both_modes))


def test_the_derivatives_of_a_list_of_derivatives(engine):
    x = TORUS.coordinates()

    def with_zernix(c, x):
        return zj.synthesize_up_to(TORUS.plan, 1, c, TORUS.at(*x), engine=engine)

    def with_jax(c, x):
        value = theirs(TORUS).synthesize
        return value(c, x), *grad(lambda x: value(c, x).sum())(x)

    def results(listed):
        pull = jax.vjp(partial(listed, x=x), C)[1]
        some = grad(lambda c, x: jnp.sum(listed(c, x)[1] * listed(c, x)[3]), (0, 1))
        return some(C, x), jax.linear_transpose(pull, (x[0],) * 4)((C,))

    assert all_close(jit(partial(results, with_zernix))(), jit(partial(results, with_jax))())


@pytest.mark.parametrize("share", [0.03, 1], ids=["sparse", "dense"])
def test_many_frames(share, engine):
    """As in a Jacobian, over more points than one block of the matrix has."""
    plan = zx.Radial([(n, n % 2) for n in range(8)])
    rho = uniform(600, 1, 0, 1)
    matrices = np.array([[radial(n, n % 2, rho, d) for n in range(8)] for d in (0, 1)])
    cs = uniform((90, 8), 2) * (uniform((90, 8), 3, 0, 1) < share)
    values = uniform((90, 2, 600), 4) * (uniform((90, 2, 600), 5, 0, 1) < share)
    sums = vmap(lambda c: jnp.stack(zj.synthesize_up_to(plan, 1, c, rho, engine=engine)))(cs)
    back = vmap(lambda each: zj.adjoint_up_to(plan, 1, each, rho, engine=engine))(values)
    assert close(sums, np.einsum("fi,dip->fdp", cs, matrices))
    assert close(back, np.einsum("fdp,dip->fi", values, matrices))


def test_points_are_a_pytree(engine):
    x, y = DISC.coordinates()
    slope = jit(vmap(grad(lambda at: zj.synthesize(DISC.plan, C, at, engine=engine))))
    found = slope(zj.cartesian_points(x, y))
    assert found.shape == x.shape
    by_point = jit(grad(lambda x: theirs(DISC).synthesize(C, x).sum()))(np.array([x, y]))
    assert close(np.array(found.coordinates), by_point)


def test_coordinates_broadcast_in_derivatives_too(engine):
    def total(synthesize, rho, theta):
        return jnp.sum(synthesize(C, (rho, theta, 0.25)) ** 2)

    rho, theta = uniform((3, 1), 1, 0, 1), uniform(4, 2)
    found, wanted = (
        jit(grad(partial(total, verbs.synthesize), (0, 1)))(rho, theta)
        for verbs in (ours(TORUS, engine), theirs(TORUS))
    )
    assert all_close(found, wanted)
