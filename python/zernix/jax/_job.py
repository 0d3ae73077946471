"""The constant part of a call. JAX keys its caches on it, so it is all compared by value."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np

import zernix
from zernix._arrays import Array, Modes, Shape
from zernix._inputs import Mask
from zernix._orders import HIGHEST, Orders, orders_up_to

Engine = Literal["automatic", "jax"]


@dataclass(frozen=True)
class Recipe:
    """All that it takes to build a plan again."""

    dimensions: int
    size: int
    table: bytes = field(repr=False)
    algorithm: str
    norm: str = "peak"
    obscuration: float = 0.0
    field_periods: int = 1

    @staticmethod
    def of(plan: zernix.Plan[Any]) -> "Recipe":
        if not isinstance(plan, zernix.Plan):
            raise TypeError(
                f"zernix: the plan is a {type(plan).__name__} but must be a Radial, a Basis or a "
                "FourierZernike"
            )
        options = {name: value for name, value in plan._options.items() if name != "threads"}
        return Recipe(plan._dimensions, plan.size, plan.modes.tobytes(), **options)

    @property
    def modes(self) -> Modes:
        return np.frombuffer(self.table, np.intc).reshape(self.size, max(self.dimensions, 2))


@dataclass(frozen=True)
class TensorGrid:
    """Every combination of the axes' entries. The first axis runs fastest."""

    shape: Shape
    table: bytes = field(repr=False)

    @staticmethod
    def of(grid: zernix.Points) -> "TensorGrid":
        return TensorGrid(grid.shape, np.concatenate(grid._axes).tobytes())

    @property
    def axes(self) -> list[Array]:
        return np.split(np.frombuffer(self.table), np.cumsum(self.shape[:-1]))


@dataclass(frozen=True)
class Pixels:
    """A PixelGrid with zeros outside, which keeps the sums linear."""

    shape: Shape
    options: tuple[tuple[str, Any], ...]

    @staticmethod
    def of(grid: zernix.PixelGrid) -> "Pixels":
        names = [name for name in zernix.PixelGrid._OPTIONS if name != "fill"]
        options = [(name, float(getattr(grid, name))) for name in names]
        return Pixels(grid.shape, (*options, ("obscuration", grid._grid.obscuration())))

    @cached_property
    def grid(self) -> zernix.PixelGrid:
        return zernix.PixelGrid(*self.shape, **dict(self.options))

    @property
    def inside(self) -> Mask:
        return self.grid._grid.mask()


@dataclass(frozen=True)
class Job:
    """Which derivatives of which modes, at what kind of points."""

    recipe: Recipe
    kind: str  # as in zernix.Points
    grid: TensorGrid | Pixels | None  # without one, the coordinates are operands
    orders: tuple[Orders, ...]
    engine: Engine

    def __post_init__(self) -> None:
        if self.engine not in get_args(Engine):
            raise ValueError(f"zernix: engine is {self.engine!r} but must be 'automatic' or 'jax'")

    @property
    def coordinate_count(self) -> int:
        return self.recipe.dimensions if self.grid is None else 0

    def point_count(self, coordinates: Any) -> int:
        return int(coordinates[0].shape[-1]) if self.grid is None else math.prod(self.grid.shape)

    def with_orders(self, orders: Any) -> "Job":
        """Each once, in the order of synthesize_up_to."""
        wanted, every = set(orders), orders_up_to(HIGHEST, self.recipe.dimensions)
        return replace(self, orders=tuple(each for each in every if each in wanted))


def raised(orders: Orders, axis: int) -> Orders:
    """One more derivative along the axis."""
    if sum(orders) == HIGHEST:
        raise ValueError(
            f"zernix: differentiating by the coordinates needs a derivative of total order "
            f"{HIGHEST + 1}, but that must be at most {HIGHEST}"
        )
    return orders[0] + (axis == 0), orders[1] + (axis == 1), orders[2] + (axis == 2)
