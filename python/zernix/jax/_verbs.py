"""The public verbs: they check a call, and bring its arrays to the primitives' shapes and back."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

import zernix
from zernix._arrays import Order, Shape
from zernix._orders import Derivative, Orders, one_each, orders_of, orders_up_to
from zernix._plans import Plan
from zernix.jax import _primitives
from zernix.jax._job import Engine, Job, Pixels, Recipe, TensorGrid
from zernix.jax._points import Points, real_array, scattered
from zernix.jax._sharding import varying_alike

Arrays = tuple[jax.Array, ...]

_KINDS = {
    1: ("rho",),
    2: ("cartesian_points", "polar_points", "polar_grid", "PixelGrid"),
    3: ("toroidal_points", "toroidal_grid"),
}


def synthesize(
    plan: Plan[Any],
    coefficients: Any,
    points: Any,
    *,
    derivative: Derivative = 0,
    engine: Engine = "automatic",
) -> jax.Array:
    """The sum of the modes times the coefficients, in the points' shape.

    `derivative` has an order for each coordinate, and they add up to at most 5. The engine
    "automatic" runs zernix's kernels on the CPU, and elsewhere does as "jax": plain operations.
    """
    return _synthesize(_call(plan, points, engine, derivative=derivative), coefficients)[0]


def synthesize_up_to(
    plan: Plan[Any], order: int, coefficients: Any, points: Any, *, engine: Engine = "automatic"
) -> Arrays:
    """The sum and all its derivatives up to the order, lowest first, from one pass."""
    return _synthesize(_call(plan, points, engine, up_to=order), coefficients)


def adjoint(
    plan: Plan[Any],
    values: Any,
    points: Any,
    *,
    derivative: Derivative = 0,
    engine: Engine = "automatic",
) -> jax.Array:
    """The sum over the points of each mode times the values: the transpose of `synthesize`."""
    return _adjoint(_call(plan, points, engine, derivative=derivative), [values])


def adjoint_up_to(
    plan: Plan[Any], order: int, values: Any, points: Any, *, engine: Engine = "automatic"
) -> jax.Array:
    """The transpose of `synthesize_up_to`: `values` has an entry for each derivative."""
    return _adjoint(_call(plan, points, engine, up_to=order), values)


def matrix(
    plan: Plan[Any], points: Any, *, derivative: Derivative = 0, engine: Engine = "automatic"
) -> jax.Array:
    """Each mode at each point: the points' shape, with one more axis for the modes."""
    return _matrices(_call(plan, points, engine, derivative=derivative))[0]


def matrix_up_to(
    plan: Plan[Any], order: int, points: Any, *, engine: Engine = "automatic"
) -> Arrays:
    """The matrices of all derivatives up to the order, lowest first."""
    return _matrices(_call(plan, points, engine, up_to=order))


class _Call(NamedTuple):
    job: Job
    shape: Shape  # of the points
    coordinates: Arrays
    fill: float = 0.0


def _call(
    plan: Plan[Any], points: Any, engine: Engine, derivative: Derivative = 0, up_to: Any = None
) -> _Call:
    recipe = Recipe.of(plan)
    orders = _orders(recipe.dimensions, derivative, up_to)
    if not isinstance(points, Points | zernix.Points):
        if recipe.dimensions > 1:
            raise TypeError(
                f"zernix: the points are a {type(points).__name__}: give "
                f"zernix.jax.{_KINDS[recipe.dimensions][0]}(...) or a grid"
            )
        points = scattered("rho", points)
    kind = points.kind if isinstance(points, Points) else points._kind
    if kind not in _KINDS[recipe.dimensions]:
        raise TypeError(f"zernix: a {type(plan).__name__} does not take {kind}")
    if isinstance(points, zernix.PixelGrid):
        job = Job(recipe, kind, Pixels.of(points), orders, engine)
        return _Call(job, points.shape, (), float(points.fill))
    if kind.endswith("_grid"):
        return _Call(Job(recipe, kind, TensorGrid.of(points), orders, engine), points.shape, ())
    if isinstance(points, zernix.Points):
        axes = (axis.reshape(points.shape, order=points._order) for axis in points._axes)
        points = scattered(kind, *axes)
    return _Call(Job(recipe, kind, None, orders, engine), points.shape, points.coordinates)


def _orders(dimensions: int, derivative: Derivative, up_to: Any) -> tuple[Orders, ...]:
    if any(isinstance(each, jax.core.Tracer) for each in jax.tree.leaves((derivative, up_to))):
        raise TypeError("zernix: the order of a derivative is traced but must be static")
    if up_to is None:
        return (orders_of(derivative, dimensions),)
    return orders_up_to(up_to, dimensions)


def _synthesize(call: _Call, coefficients: Any) -> Arrays:
    terms, size = real_array("coefficients", coefficients), call.job.recipe.size
    if terms.size != size or sum(side != 1 for side in terms.shape) > 1:
        raise ValueError(
            f"zernix: coefficients has shape {terms.shape} but must be a vector of {size}, "
            "one per mode"
        )
    return _filled(call, _bind_sums(call.job, call.shape, terms, call.coordinates))


def _adjoint(call: _Call, values: Any) -> jax.Array:
    seen: list[Any] = []
    entries = one_each("values", values, call.job.orders)
    arrays = [real_array("values", entry, masked=0.0, seen=seen) for entry in entries]
    for array in arrays:
        if array.shape not in (call.shape, ()):
            raise ValueError(
                f"zernix: values has shape {array.shape} but must have the points', {call.shape}"
            )
    result: jax.Array = _bind_adjoint(call.job, call.shape, arrays, call.coordinates)
    return result


def _matrices(call: _Call) -> Arrays:
    return _filled(call, _bind_matrices(call.job, call.shape, call.coordinates))


def _filled(call: _Call, results: Arrays) -> Arrays:
    if not isinstance(call.job.grid, Pixels) or call.fill == 0:
        return results
    inside = call.job.grid.inside
    inside = inside if results[0].ndim == 2 else inside[..., None]
    return tuple(jnp.where(inside, result, call.fill) for result in results)


# Outside jit, each of these is one compiled call. Inside, it leaves no trace of its own.
_compiled = partial(jax.jit, static_argnums=(0, 1), inline=True)


@_compiled
def _bind_sums(job: Job, shape: Shape, terms: jax.Array, coordinates: Arrays) -> Arrays:
    dtype = _working_type(terms, *coordinates)
    operands = [terms.astype(dtype).reshape(1, 1, terms.size), *_rows(coordinates, shape, dtype)]
    sums = _primitives.sums.bind(*varying_alike(operands), job=job)
    return tuple(values.reshape(shape, order=_numbering(job)) for values in sums)


@_compiled
def _bind_adjoint(job: Job, shape: Shape, values: Arrays, coordinates: Arrays) -> jax.Array:
    dtype = _working_type(*values, *coordinates)
    frames = [row[None] for row in _rows(values, shape, dtype, _numbering(job))]
    operands = [*frames, *_rows(coordinates, shape, dtype)]
    result: jax.Array = _primitives.adjoint.bind(*varying_alike(operands), job=job)[0]
    return result.reshape(job.recipe.size)


@_compiled
def _bind_matrices(job: Job, shape: Shape, coordinates: Arrays) -> Arrays:
    dtype = _working_type(*coordinates)
    operands = _rows(coordinates, shape, dtype)
    columns = _primitives.matrices.bind(*varying_alike(operands), job=job, dtype=dtype)
    order: Order = "C" if job.grid is None else "F"
    return tuple(each.T.reshape((*shape, job.recipe.size), order=order) for each in columns)


def _working_type(*arrays: jax.Array) -> np.dtype[Any]:
    """As JAX promotes them, but never below float32."""
    return np.promote_types(np.float32, jnp.result_type(*arrays, float))


def _numbering(job: Job) -> Order:
    """That of values: an image is stored by rows, and a tensor grid has rho running fastest."""
    return "F" if isinstance(job.grid, TensorGrid) else "C"


def _rows(arrays: Arrays, shape: Shape, dtype: Any, order: Order = "C") -> list[jax.Array]:
    return [jnp.broadcast_to(each.astype(dtype), shape).ravel(order)[None] for each in arrays]
