"""JAX is optional. This file also puts its folder on the path of the tests beneath it."""

from importlib.util import find_spec

collect_ignore_glob = [] if find_spec("jax") else ["under_jax/test_*.py"]
