"""Three primitives, with the rules by which JAX differentiates, transposes, maps and lowers them.

With D the list of derivatives in the job, and each coordinate of shape (groups, points):

    sums      coefficients (groups, frames, modes)  ->  D x (groups, frames, points)
    adjoint   D x (groups, frames, points)          ->  (groups, frames, modes)
    matrices  for one group                         ->  D x (modes, points)

The frames of a group share its points. Sums and adjoint are each other's transpose, and the
derivative of any of the three by a coordinate is the same primitive with raised orders. So no
rule ever looks inside an engine, and nothing divides by rho.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from operator import add
from typing import Any

import jax
import jax.numpy as jnp
from jax.core import ShapedArray
from jax.extend.core import Primitive
from jax.interpreters import ad, batching, mlir

from zernix._orders import Orders
from zernix.jax import _native, _plain
from zernix.jax._job import Job, raised
from zernix.jax._sharding import type_like

Arrays = Sequence[Any]  # or, in a rule, JAX's stand-ins for zeros and unknowns
Axes = Sequence[int | None]
Mapped = tuple[list[jax.Array], list[int]]

sums = Primitive("zernix_sums")
adjoint = Primitive("zernix_adjoint")
matrices = Primitive("zernix_matrices")


def _split(job: Job, operands: Arrays) -> tuple[Arrays, Arrays]:
    """The operands in which the primitive is linear, and the coordinates."""
    count = len(operands) - job.coordinate_count
    return operands[:count], operands[count:]


# Shapes


def _sums_shapes(terms: Any, *coordinates: Any, job: Job) -> Arrays:
    return [type_like(terms, (*terms.shape[:2], job.point_count(coordinates)))] * len(job.orders)


def _adjoint_shapes(values: Any, *_: Any, job: Job) -> Arrays:
    return [type_like(values, (*values.shape[:2], job.recipe.size))]


def _matrices_shapes(*coordinates: Any, job: Job, dtype: Any) -> Arrays:
    shape = job.recipe.size, job.point_count(coordinates)
    result = type_like(coordinates[0], shape) if coordinates else ShapedArray(shape, dtype)
    return [result] * len(job.orders)


# Forward derivatives


def _moving(tangents: Arrays) -> dict[int, jax.Array]:
    """Those that are not known to be zero, by their place."""
    return {place: each for place, each in enumerate(tangents) if type(each) is not ad.Zero}


def _chain_rule(
    evaluate: Callable[..., Arrays], job: Job, moves: dict[int, jax.Array]
) -> tuple[list[jax.Array], list[list[jax.Array]]]:
    """The results, and the terms of each one's change as the points move, all from one pass."""
    higher = [raised(orders, axis) for orders in job.orders for axis in moves]
    wider = job.with_orders([*job.orders, *higher])
    found = dict(zip(wider.orders, evaluate(job=wider), strict=True))
    changes = [
        [found[raised(orders, axis)] * move for axis, move in moves.items()]
        for orders in job.orders
    ]
    return [found[orders] for orders in job.orders], changes


def _sums_jvp(primals: Arrays, tangents: Arrays, *, job: Job) -> tuple[Arrays, Arrays]:
    moves = {axis: move[:, None] for axis, move in _moving(tangents[1:]).items()}
    results, changes = _chain_rule(partial(sums.bind, *primals), job, moves)
    if type(tangents[0]) is not ad.Zero or not moves:
        by_terms = sums.bind(ad.instantiate_zeros(tangents[0]), *primals[1:], job=job)
        changes = [[*terms, term] for terms, term in zip(changes, by_terms, strict=True)]
    return results, [reduce(add, terms) for terms in changes]


def _matrices_jvp(primals: Arrays, tangents: Arrays, *, job: Job, dtype: Any) -> Any:
    evaluate = partial(matrices.bind, *primals, dtype=dtype)
    results, changes = _chain_rule(evaluate, job, _moving(tangents))
    return results, [
        reduce(add, terms) if terms else jnp.zeros_like(results[0]) for terms in changes
    ]


def _adjoint_jvp(primals: Arrays, tangents: Arrays, *, job: Job) -> tuple[Arrays, Arrays]:
    values, coordinates = _split(job, primals)
    changes, moves = map(_moving, _split(job, tangents))
    terms = [(job.orders[place], change) for place, change in changes.items()]
    for orders, value in zip(job.orders, values, strict=True):
        terms += [(raised(orders, axis), value * move[:, None]) for axis, move in moves.items()]
    results = adjoint.bind(*primals, job=job)
    return results, [_adjoint_of(job, terms, coordinates) if terms else jnp.zeros_like(results[0])]


def _adjoint_of(job: Job, terms: list[tuple[Orders, jax.Array]], coordinates: Arrays) -> Any:
    """The sum of the terms' adjoints, from one pass."""
    job = job.with_orders(orders for orders, _ in terms)
    values = [reduce(add, (term for own, term in terms if own == orders)) for orders in job.orders]
    return adjoint.bind(*values, *coordinates, job=job)[0]


# Transposes


def _require_known(coordinates: Arrays) -> None:
    if any(map(ad.is_undefined_primal, coordinates)):
        raise ValueError("zernix: this is not linear in the coordinates, so it has no transpose")


def _sums_transpose(cotangents: Arrays, _: Any, *coordinates: Any, job: Job) -> Arrays:
    _require_known(coordinates)
    terms = [(job.orders[place], each) for place, each in _moving(cotangents).items()]
    return [_adjoint_of(job, terms, coordinates) if terms else None, *(None for _ in coordinates)]


def _adjoint_transpose(cotangents: Arrays, *operands: Any, job: Job) -> Arrays:
    values, coordinates = _split(job, operands)
    _require_known(coordinates)
    found = {}
    if _moving(cotangents):
        pairs = zip(job.orders, values, strict=True)
        wanted = job.with_orders(orders for orders, each in pairs if ad.is_undefined_primal(each))
        results = sums.bind(cotangents[0], *coordinates, job=wanted)
        found = dict(zip(wanted.orders, results, strict=True))
    return [*map(found.get, job.orders), *(None for _ in coordinates)]


# vmap: the mapped axis joins the points, the frames or the groups, so there is still one call.


def _mapped_size(operands: Arrays, axes: Axes) -> int:
    return next(int(x.shape[a]) for x, a in zip(operands, axes, strict=True) if a is not None)


def _joined(operands: Arrays, axes: Axes, size: int, target: int) -> list[jax.Array]:
    """With the mapped axis merged into the axis `target`, as its slower part."""
    joined = []
    for operand, axis in zip(operands, axes, strict=True):
        if axis is None:
            operand, axis = jnp.broadcast_to(operand, (size, *operand.shape)), 0
        moved = jnp.moveaxis(operand, axis, target)
        joined.append(jax.lax.collapse(moved, target, target + 2))
    return joined


def _parted(results: Arrays, size: int, length: int, target: int) -> Mapped:
    """The reverse, where the axis `target` had this length before."""
    shape = results[0].shape
    shape = (*shape[:target], size, length, *shape[target + 1 :])
    return [result.reshape(shape) for result in results], [target] * len(results)


def _length(operand: jax.Array, axis: int | None, target: int) -> int:
    return [side for place, side in enumerate(operand.shape) if place != axis][target]


def _linear_vmap(primitive: Primitive, operands: Arrays, axes: Axes, *, job: Job) -> Mapped:
    size = _mapped_size(operands, axes)
    (linear, coordinates), (linear_axes, point_axes) = _split(job, operands), _split(job, axes)
    if all(axis is None for axis in point_axes):
        results = primitive.bind(*_joined(linear, linear_axes, size, 1), *coordinates, job=job)
        return _parted(results, size, _length(operands[0], axes[0], 1), 1)
    if primitive is sums and axes[0] is None:
        results = sums.bind(*linear, *_joined(coordinates, point_axes, size, 1), job=job)
        return _parted(results, size, _length(coordinates[0], point_axes[0], 1), 2)
    results = primitive.bind(*_joined(operands, axes, size, 0), job=job)
    return _parted(results, size, _length(operands[0], axes[0], 0), 0)


def _matrices_vmap(coordinates: Arrays, axes: Axes, **params: Any) -> Mapped:
    size = _mapped_size(coordinates, axes)
    results = matrices.bind(*_joined(coordinates, axes, size, 1), **params)
    return _parted(results, size, _length(coordinates[0], axes[0], 1), 1)


# Running


def _define(primitive: Primitive, shapes: Callable[..., Arrays], plain: Callable[..., Any]) -> None:
    def lowered(*operands: jax.Array, on_cpu: bool, job: Job, **params: Any) -> Any:
        results = shapes(*map(jax.typeof, operands), job=job, **params)
        if any(array.size == 0 for array in (*operands, *results)):
            return [jnp.zeros(result.shape, result.dtype) for result in results]
        if on_cpu and job.engine != "jax" and _native.has_kernels_or_warns():
            return _native.call(primitive.name, job, operands, results)
        return plain(job, *_split(job, operands), results[0].dtype)

    @partial(jax.jit, static_argnums=0)
    def compiled(params: tuple[tuple[str, Any], ...], *operands: jax.Array) -> Any:
        return primitive.bind(*operands, **dict(params))

    def at_once(*operands: jax.Array, **params: Any) -> Any:
        with jax.disable_jit(False):
            return compiled(tuple(params.items()), *operands)

    primitive.multiple_results = True
    primitive.def_abstract_eval(shapes)
    primitive.def_impl(at_once)
    for platform in (None, "cpu"):
        rule = mlir.lower_fun(partial(lowered, on_cpu=platform == "cpu"), multiple_results=True)
        mlir.register_lowering(primitive, rule, platform)


_define(sums, _sums_shapes, _plain.sums)
_define(adjoint, _adjoint_shapes, _plain.adjoint)
_define(matrices, _matrices_shapes, _plain.matrices)
ad.primitive_jvps[sums] = _sums_jvp
ad.primitive_jvps[adjoint] = _adjoint_jvp
ad.primitive_jvps[matrices] = _matrices_jvp
ad.primitive_transposes[sums] = _sums_transpose
ad.primitive_transposes[adjoint] = _adjoint_transpose
batching.primitive_batchers[sums] = partial(_linear_vmap, sums)
batching.primitive_batchers[adjoint] = partial(_linear_vmap, adjoint)
batching.primitive_batchers[matrices] = _matrices_vmap
