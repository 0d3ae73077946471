"""The code and the table of calls in docs/jax.md."""

import re
from pathlib import Path

import explicit
import jax
import numpy as np
from cases import orders_up_to
from exact import close

import zernix.jax as zj

PAGE = (Path(__file__).resolve().parents[3] / "docs/jax.md").read_text(encoding="utf-8")


def test_the_table_has_every_call():
    table = PAGE[PAGE.index("| call | gives |") : PAGE.index("## Rules")]
    assert set(re.findall(r"`(\w+)[`(]", table)) - {"values", "Radial"} == set(zj.__all__)


def test_the_example():
    names = {}
    exec(*re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL), names)
    torus = explicit.modes_at("toroidal_points", names["torus"].modes, field_periods=5)
    second = explicit.derivatives(torus, orders_up_to(2, 3)[4:], names["places"].T) @ names["c"]
    assert close(names["hessians"], second.T[:, [[0, 1, 2], [1, 3, 4], [2, 4, 5]]])

    x, y = np.meshgrid(np.linspace(-1, 1, 64), np.linspace(1, -1, 64))
    inside, modes = np.hypot(x, y) <= 1, names["basis"].modes
    matrix = jax.jit(explicit.modes_at("cartesian_points", modes, norm="rms"))(x[inside], y[inside])
    assert close(names["gradient"], 2 * matrix.T @ matrix.sum(axis=1), 1e-12)
