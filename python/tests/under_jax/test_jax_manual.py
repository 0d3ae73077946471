"""The code and the table of calls in docs/jax.md."""

import re

import explicit
import jax
import numpy as np
import pytest
from cases import orders_up_to
from editions import blocks_of, editions, run, text_of
from exact import close

import zernix.jax as zj

PAGE = text_of("docs/jax.md")
EDITIONS = editions("jax.md", blocks_of("docs/jax.md"))


def test_the_table_has_every_call():
    table = PAGE[PAGE.index("| call | gives |") : PAGE.index("## Rules")]
    assert set(re.findall(r"`(\w+)[`(]", table)) - {"values", "Radial"} == set(zj.__all__)


@pytest.mark.parametrize("name", list(EDITIONS))
def test_the_example(name):
    names = run(*EDITIONS[name])
    torus = explicit.modes_at("toroidal_points", names["torus"].modes, field_periods=5)
    second = explicit.derivatives(torus, orders_up_to(2, 3)[4:], names["places"].T) @ names["c"]
    assert close(names["hessians"], second.T[:, [[0, 1, 2], [1, 3, 4], [2, 4, 5]]])

    x, y = np.meshgrid(np.linspace(-1, 1, 64), np.linspace(1, -1, 64))
    inside, modes = np.hypot(x, y) <= 1, names["basis"].modes
    matrix = jax.jit(explicit.modes_at("cartesian_points", modes, norm="rms"))(x[inside], y[inside])
    assert close(names["gradient"], 2 * matrix.T @ matrix.sum(axis=1), 1e-12)
