"""Inside shard_map, an array's type says along which axes of the mesh it varies."""

from collections.abc import Sequence
from typing import Any

import jax
from jax.sharding import NamedSharding, PartitionSpec

from zernix._arrays import Shape


def varying_alike(arrays: Sequence[jax.Array]) -> list[jax.Array]:
    """A primitive's operands must agree. JAX then sums the gradient of a shared one."""
    axes = [_varying_axes(jax.typeof(array)) for array in arrays]
    every = frozenset[Any]().union(*axes)
    return [
        array if own == every else _vary(array, tuple(sorted(every - own)))
        for array, own in zip(arrays, axes, strict=True)
    ]


def zeros_beside(array: jax.Array, shape: Shape) -> jax.Array:
    """To start a scan, whose carry must vary from the first as it will later."""
    return varying_alike([jax.numpy.zeros(shape, array.dtype), array])[0]


def type_like(operand: Any, shape: Shape) -> Any:
    """That of a result, which varies as the operand does."""
    whole = NamedSharding(operand.sharding.mesh, PartitionSpec(*[None] * len(shape)))
    return operand.update(shape=shape, weak_type=False, sharding=whole)


# JAX has renamed both of these since 0.6.2.


def _varying_axes(of: Any) -> frozenset[Any]:
    return frozenset(of.manual_axis_type.varying if hasattr(of, "manual_axis_type") else of.vma)


def _vary(array: jax.Array, axes: tuple[Any, ...]) -> Any:
    lax: Any = jax.lax
    return lax.pcast(array, axes, to="varying") if hasattr(lax, "pcast") else lax.pvary(array, axes)
