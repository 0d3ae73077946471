"""Derivatives, as the library takes them: an order along each of three coordinates."""

import itertools
import operator
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np

from zernix import _core

Derivative = int | Sequence[int]
Orders = tuple[int, int, int]
HIGHEST = _core.highest_order


def orders_of(derivative: Derivative, dimensions: int) -> Orders:
    if type(derivative) is int and derivative == 0:
        return 0, 0, 0
    orders = [operator.index(order) for order in np.atleast_1d(derivative)]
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


def orders_up_to(order: int, dimensions: int) -> tuple[Orders, ...]:
    """By total order, then from the most along the first coordinate, then along the second."""
    if not 0 <= operator.index(order) <= HIGHEST:
        raise ValueError(f"zernix: the order is {order} but in Python must be 0 to {HIGHEST}")
    return _listed(operator.index(order), dimensions)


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
