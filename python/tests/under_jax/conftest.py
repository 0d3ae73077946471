"""Every test that takes `engine` runs on both. All have 64 bits, unless they switch them off."""

import pytest


@pytest.fixture(params=["automatic", "jax"])
def engine(request):
    return request.param


@pytest.fixture(autouse=True)
def set_64_bits():
    from jax import config

    before = config.jax_enable_x64
    config.update("jax_enable_x64", True)
    yield lambda on: config.update("jax_enable_x64", on)
    config.update("jax_enable_x64", before)


@pytest.fixture(autouse=True)
def compile_quickly(request):
    """Nearly all of these tests' time is XLA's optimiser. Those of accuracy keep it."""
    from jax import config

    config.update("jax_disable_most_optimizations", "accura" not in request.node.name)
    yield
    config.update("jax_disable_most_optimizations", False)
