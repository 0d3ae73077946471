"""Derivatives, as the library takes them: an order along each of three coordinates."""

import itertools
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from zernix import _core
from zernix._scalars import whole

Derivative = SupportsIndex | Sequence[SupportsIndex] | NDArray[np.integer[Any]]
Orders = tuple[int, int, int]
HIGHEST = _core.highest_order


def orders_of(derivative: Derivative, dimensions: int) -> Orders:
    if type(derivative) is int and derivative == 0:
        return 0, 0, 0
    orders = [
        whole("a derivative's order", order) for order in np.atleast_1d(np.asarray(derivative))
    ]
    if len(orders) != dimensions and (any(orders) or dimensions == 1):
        count = f"{dimensions} orders" if dimensions > 1 else "1 order"
        raise ValueError(f"zernix: derivative is {derivative} but must have {count}")
    if min(orders, default=0) < 0 or sum(orders) > HIGHEST:
        raise ValueError(
            f"zernix: derivative is {derivative} but in Python its orders must not be negative, "
            f"and must add up to at most {HIGHEST}"
        )
    first, second, third, *_ = *orders, 0, 0, 0
    return first, second, third


def orders_up_to(order: SupportsIndex, dimensions: int) -> tuple[Orders, ...]:
    """By total order, then from the most along the first coordinate, then along the second."""
    highest = whole("order", order)
    if not 0 <= highest <= HIGHEST:
        raise ValueError(f"zernix: the order is {order} but in Python must be 0 to {HIGHEST}")
    return _listed(highest, dimensions)


def one_each(name: str, arrays: Iterable[Any], orders: Sequence[Orders]) -> list[Any]:
    listed = list(arrays)
    if len(listed) != len(orders):
        raise ValueError(
            f"zernix: {name} has {len(listed)} arrays but must have {len(orders)}, "
            "one per derivative"
        )
    return listed


@cache
def _listed(order: int, dimensions: int) -> tuple[Orders, ...]:
    first, second, third = (range(order if i < dimensions else 0, -1, -1) for i in range(3))
    within = (each for each in itertools.product(first, second, third) if sum(each) <= order)
    return tuple(sorted(within, key=sum))
