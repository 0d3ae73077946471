"""The code of the manual."""

import re
from pathlib import Path

import pytest
from exact import close

ROOT = Path(__file__).resolve().parents[2]


def blocks_of(page):
    found = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    return [compile(block, page, "exec") for block in found]


def test_the_first_steps():
    names = {}
    exec(blocks_of("docs/python.md")[0], names)
    assert close(names["result"].coefficients, names["np"].linspace(0.05, 0, 37), 1e-12)
    assert names["sag"].shape == (3, 5)


def test_the_recipe_for_jax():
    first, recipe = blocks_of("docs/python.md")
    pytest.importorskip("jax")
    names = {}
    exec(first, names)
    exec(recipe, names)
    basis, x = names["basis"], names["x"]
    at = names["zx"].cartesian_points(x, x / 2)
    by_x, by_y = (basis.matrix(at, derivative=orders).sum(axis=1) for orders in ((1, 0), (0, 1)))
    assert close(names["gradient"][0], basis.matrix(at).sum(axis=0))
    assert close(names["gradient"][1], by_x + by_y / 2)
