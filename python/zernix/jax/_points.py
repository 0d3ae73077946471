"""Points whose coordinates may be traced, and how any input becomes an array of JAX."""

from dataclasses import dataclass, field
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from zernix._arrays import Shape
from zernix._inputs import OWN_UNIT, Meaning, read
from zernix._points import _MEANINGS


def real_array(
    name: str,
    given: Any,
    meaning: Meaning = OWN_UNIT,
    masked: float = np.nan,
    seen: list[Any] | None = None,
) -> jax.Array:
    """What JAX does not hold yet is read as everywhere in zernix, with its mask and its unit."""
    units = [] if seen is None else seen

    def of_numpy(part: Any) -> jax.Array:
        values, mask, narrow = read(name, part, meaning, units)
        values = values if mask is None else np.where(mask, masked, values)
        is_narrow = narrow and not any(map(_is_wide, jax.tree.leaves(part)))
        return jnp.asarray(values, jnp.float32 if is_narrow else float)

    def of_entry(leaf: Any) -> Any:
        return leaf if isinstance(leaf, jax.Array | int | float) else of_numpy([leaf])[0]

    if type(given) in (int, float):
        return jnp.asarray(float(given))
    if not any(isinstance(leaf, jax.Array) for leaf in jax.tree.leaves(given)):
        return of_numpy(given)
    array = jnp.asarray(jax.tree.map(of_entry, given))
    if jnp.issubdtype(array.dtype, jnp.complexfloating):
        raise TypeError(f"zernix: {name} has type {array.dtype} but must hold real numbers")
    return array


def _is_wide(part: Any) -> bool:
    return np.asarray(part).dtype.itemsize >= 8


@jax.tree_util.register_dataclass
@dataclass(frozen=True, eq=False)
class Points:
    """Scattered points. They are a pytree, so they pass through jit, vmap and grad."""

    kind: str = field(metadata={"static": True})
    coordinates: tuple[jax.Array, ...]

    @property
    def shape(self) -> Shape:
        """That of the values at them."""
        return np.broadcast_shapes(*(np.shape(axis) for axis in self.coordinates))


def scattered(kind: str, *coordinates: Any) -> Points:
    arrays = [
        real_array("a coordinate", given, meaning)
        for given, meaning in zip(coordinates, _MEANINGS[kind], strict=True)
    ]
    shapes = [array.shape for array in arrays]
    try:
        np.broadcast_shapes(*shapes)
    except ValueError:
        raise ValueError(
            f"zernix: the coordinates have shapes {shapes} but must broadcast"
        ) from None
    return Points(kind, tuple(jnp.broadcast_arrays(*arrays)))


def cartesian_points(x: Any, y: Any) -> Points:
    """Points in units of the aperture's radius. x and y broadcast."""
    return scattered("cartesian_points", x, y)


def polar_points(rho: Any, theta: Any) -> Points:
    """theta is in radians, counter-clockwise from +x. They broadcast."""
    return scattered("polar_points", rho, theta)


def toroidal_points(rho: Any, theta: Any, zeta: Any) -> Points:
    """Both angles are in radians. They broadcast."""
    return scattered("toroidal_points", rho, theta, zeta)
