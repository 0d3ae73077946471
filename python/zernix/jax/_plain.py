"""The engine made of JAX's own operations, for any device. Shapes are those of `_primitives`.

Sums are separable. At scattered points they hold a few numbers for each chain and point, and on a
tensor grid they are one product with each axis's factors.
"""

from collections.abc import Sequence
from functools import partial, reduce
from operator import add
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from zernix.jax import _factors
from zernix.jax._job import Job, Pixels, TensorGrid
from zernix.jax._sharding import zeros_beside
from zernix.jax._tables import Tables, tables_of

Arrays = Sequence[jax.Array]

# Q grows as 1.62^degree where rho^m vanishes, and here has no extended exponent.
HIGHEST_DEGREE = {"float32": 100, "float64": 1000}

# By default a GPU would round the factors of a product to 11 bits.
_einsum = partial(jnp.einsum, precision=jax.lax.Precision.HIGHEST)


def sums(job: Job, linear: Arrays, coordinates: Arrays, dtype: Any) -> Any:
    def of_group(terms: jax.Array, *own: jax.Array) -> Arrays:
        if isinstance(job.grid, TensorGrid):
            return _sums_on_grid(job, job.grid, _into_box(tables, terms))
        at = _Scattered(job, own, dtype)
        if _matrix_is_smaller(tables, len(terms)):
            return [at.masked(_einsum("fi,ip->fp", terms, each)) for each in at.matrices()]
        return [at.masked(values) for values in at.sums(_into_box(tables, terms))]

    tables = _checked_tables(job, dtype)
    return jax.vmap(of_group)(*linear, *coordinates)


def adjoint(job: Job, linear: Arrays, coordinates: Arrays, dtype: Any) -> Any:
    def of_group(values: Arrays, *own: jax.Array) -> jax.Array:
        if isinstance(job.grid, TensorGrid):
            return _out_of_box(tables, _adjoint_on_grid(job, job.grid, values))
        at = _Scattered(job, own, dtype)
        values = [at.masked(each) for each in values]
        if _matrix_is_smaller(tables, len(values[0])):
            return _total(map(partial(_einsum, "fp,ip->fi"), values, at.matrices()))
        return _out_of_box(tables, at.adjoint(values))

    tables = _checked_tables(job, dtype)
    return [jax.vmap(of_group)(linear, *coordinates)]


def matrices(job: Job, _: Arrays, coordinates: Arrays, dtype: Any) -> Any:
    _checked_tables(job, dtype)
    at = _Scattered(job, [row[0] for row in coordinates], dtype, by_columns=True)
    return [at.masked(each) for each in at.matrices()]


def _checked_tables(job: Job, dtype: Any) -> Tables:
    degree, highest = job.recipe.modes[:, 0].max(), HIGHEST_DEGREE[dtype.name]
    if degree > highest:
        raise ValueError(
            f"zernix: the degree is {degree} but for plain JAX operations in {dtype} must be at "
            f"most {highest}"
        )
    return tables_of(job.recipe)


def _matrix_is_smaller(tables: Tables, frames: int) -> bool:
    """Than the partial sums of all the frames, as for a Jacobian."""
    _, parts, chains, _ = tables.shape
    return frames > 1 and frames * parts * chains > 2 * len(tables.scales)


def _total(terms: Any) -> jax.Array:
    total: jax.Array = reduce(add, terms)
    return total


def _into_box(tables: Tables, terms: jax.Array) -> jax.Array:
    """[frame, mode] to [k, frame, part, chain, harmonic]. A gather, unless a mode is repeated."""
    places, cells = np.ravel_multi_index(tables.places, tables.shape), np.prod(tables.shape)
    terms = terms * tables.scales.astype(terms.dtype)
    if len(np.unique(places)) < len(places):
        box = jnp.zeros((len(terms), cells), terms.dtype).at[:, places].add(terms)
    else:
        sources = np.full(cells, len(places))
        sources[places] = np.arange(len(places))
        box = jnp.pad(terms, ((0, 0), (0, 1)))[:, sources]
    return box.reshape(len(terms), *tables.shape).swapaxes(0, 1)


def _out_of_box(tables: Tables, box: jax.Array) -> jax.Array:
    places = np.ravel_multi_index(tables.places, tables.shape)
    return box.swapaxes(0, 1).reshape(box.shape[1], -1)[:, places] * tables.scales.astype(box.dtype)


class _Scattered:
    """The factors at a list of points, and the three verbs from them."""

    def __init__(self, job: Job, coordinates: Arrays, dtype: Any, by_columns: bool = False) -> None:
        self.tables, self.inside, kind = tables_of(job.recipe), None, job.kind
        if isinstance(job.grid, TensorGrid):
            axes = [axis.astype(dtype) for axis in job.grid.axes]
            coordinates = [each.ravel("F") for each in jnp.meshgrid(*axes, indexing="ij")]
        elif isinstance(job.grid, Pixels):
            grid, order, kind = job.grid.grid, "F" if by_columns else "C", "cartesian_points"
            x = np.array([grid.x(column) for column in range(grid.columns)], dtype)
            y = np.array([grid.y(row) for row in range(grid.rows)], dtype)
            self.inside = jnp.ravel(job.grid.inside, order)
            x_all, y_all = (each.ravel(order) for each in jnp.meshgrid(x, y))
            # Pixels outside move to the rim, where no mode of an annulus overflows.
            coordinates = [jnp.where(self.inside, x_all, 1), self.masked(y_all)]
        # For each derivative, its weights and its order in zeta.
        thirds = [orders[2] for orders in job.orders]
        all_weights = _factors.weights_of(self.tables, kind, coordinates, job.orders)
        self.derivatives = list(zip(all_weights, thirds, strict=True))
        self.harmonics = {}
        if len(coordinates) == 3:
            of_zeta = _factors.of_zeta(self.tables, coordinates[2], max(thirds))
            self.harmonics = {third: of_zeta[third] for third in thirds}
        # The derivatives share a partial sum for each pair of j and an order in zeta.
        self.pairs = sorted({(j, third) for weights, third in self.derivatives for j in weights})
        self.count = len(coordinates[0])
        lengths = coordinates[: 2 if kind == "cartesian_points" else 1]
        self.walk = partial(_factors.walk, self.tables, lengths, self.pairs[-1][0])

    def masked(self, values: jax.Array) -> jax.Array:
        return values if self.inside is None else jnp.where(self.inside, values, 0)

    def sums(self, box: jax.Array) -> Arrays:
        def visit(partial_sums: Any, q: Arrays, terms: jax.Array) -> tuple[Any, None]:
            over_zeta = {
                third: _einsum("fcmn,np->fcmp", terms, harmonics)
                for third, harmonics in self.harmonics.items()
            } or {0: terms}
            return {(j, z): partial_sums[j, z] + q[j] * over_zeta[z] for j, z in self.pairs}, None

        zero = zeros_beside(box, (*box.shape[1:4], self.count))
        over_k, _ = self.walk(visit, dict.fromkeys(self.pairs, zero), box)
        return [
            _total(weight * over_k[j, third] for j, weight in weights.items()).sum(axis=(1, 2))
            for weights, third in self.derivatives
        ]

    def adjoint(self, values: Arrays) -> jax.Array:
        spread: dict[int, dict[int, Any]] = {third: {} for _, third in self.pairs}
        for (weights, third), each in zip(self.derivatives, values, strict=True):
            for j, weight in weights.items():
                spread[third][j] = spread[third].get(j, 0) + weight * each[:, None, None]

        def over_points(third: int, terms: jax.Array) -> Any:
            if not self.harmonics:
                return terms.sum(axis=-1, keepdims=True)
            return _einsum("fcmp,np->fcmn", terms, self.harmonics[third])

        def visit(_: None, q: Arrays, __: None) -> tuple[None, jax.Array]:
            return None, _total(
                over_points(third, _total(q[j] * each for j, each in by_j.items()))
                for third, by_j in spread.items()
            )

        box: jax.Array = self.walk(visit)[1]
        return box

    def matrices(self) -> Arrays:
        _, q = self.walk(lambda _, q, __: (None, q))
        k, part, chain, harmonic = self.tables.places
        scales = self.tables.scales[:, None].astype(q[0].dtype)
        return [
            _total(q[j][k, chain] * weight[part, chain] for j, weight in weights.items())
            * (self.harmonics[third][harmonic] if self.harmonics else scales)
            for weights, third in self.derivatives
        ]


def _grid_factors(job: Job, grid: TensorGrid, dtype: Any) -> list[Arrays]:
    """For each derivative: [k, chain, rho], [part, chain, theta] and [harmonic, zeta]."""
    tables = tables_of(job.recipe)
    rho, theta, *zeta = (jnp.asarray(axis, dtype) for axis in grid.axes)
    highest = np.max(job.orders, axis=0)
    _, q = _factors.walk(tables, [rho], highest[0], lambda _, q, __: (None, q))
    radial = [
        _total(q[j] * weight for j, weight in weights.items())
        for weights in _factors.of_rho(tables, rho, highest[0])
    ]
    around = _factors.of_theta(tables, theta, highest[1])
    along = _factors.of_zeta(tables, zeta[0], highest[2]) if zeta else [jnp.ones((1, 1), dtype)]
    return [(radial[a], around[b], along[c]) for a, b, c in job.orders]


def _sums_on_grid(job: Job, grid: TensorGrid, box: jax.Array) -> Arrays:
    return [
        _einsum("kfcmn,kmr,cmt,nz->fztr", box, *factors).reshape(box.shape[1], -1)
        for factors in _grid_factors(job, grid, box.dtype)
    ]


def _adjoint_on_grid(job: Job, grid: TensorGrid, values: Arrays) -> jax.Array:
    shape = (len(values[0]), -1, grid.shape[1], grid.shape[0])
    return _total(
        _einsum("fztr,kmr,cmt,nz->kfcmn", each.reshape(shape), *factors)
        for each, factors in zip(values, _grid_factors(job, grid, values[0].dtype), strict=True)
    )
