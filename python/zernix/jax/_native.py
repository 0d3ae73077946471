"""The engine that runs zernix's kernels inside XLA's programs, through python/src/xla."""

import hashlib
import threading
import warnings
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

import jax
import numpy as np

import zernix
from zernix import _core
from zernix.jax._job import Job, Pixels, Recipe, TensorGrid

# In the order in which python/src/xla/setting.hpp reads them.
_ALGORITHMS = ("automatic", "scan", "per_mode")
_NORMS = ("peak", "rms")
PIXEL_OPTIONS = ("centre_row", "centre_column", "radius", "y_up", "keep_outside", "obscuration")

_registering = threading.Lock()


def call(name: str, job: Job, operands: Sequence[Any], results: Sequence[Any]) -> Any:
    """The attributes spell out the plan and the grid. They hold no pointer or serial number, which
    would mean another plan to a process that finds the program in JAX's persistent cache."""
    setting = _setting(job)
    orders = bytes(order for each in job.orders for order in each)
    shapes = [jax.ShapeDtypeStruct(result.shape, result.dtype) for result in results]
    return jax.ffi.ffi_call(name, shapes)(
        *operands, setting=setting, digest=hashlib.sha256(setting).hexdigest(), orders=orders
    )


def _setting(job: Job) -> bytes:
    recipe, grid = job.recipe, job.grid
    parts: list[Any] = [
        [
            _core.kinds.index(job.kind),
            _ALGORITHMS.index(recipe.algorithm),
            _NORMS.index(recipe.norm),
        ],
        [recipe.obscuration, recipe.field_periods, recipe.size],
        recipe.modes.ravel(),
    ]
    if isinstance(grid, TensorGrid):
        parts += [[len(axis), *axis] for axis in grid.axes]
    elif isinstance(grid, Pixels):
        parts += [grid.shape, [dict(grid.options)[name] for name in PIXEL_OPTIONS]]
    return np.concatenate(parts, dtype=np.float64).tobytes()


def has_kernels() -> bool:
    """Whether the engine "automatic" runs the kernels on the CPU. It starts JAX's back ends."""
    with _registering:
        return _obstacle() is None


@cache
def has_kernels_or_warns() -> bool:
    if not has_kernels():
        warnings.warn(
            f"zernix: falling back to plain JAX operations, which are slower: {_obstacle()}. "
            'engine="jax" asks for them without this warning.',
            RuntimeWarning,
            stacklevel=1,
        )
    return has_kernels()


@cache
def _obstacle() -> str | None:
    """Registers the handlers and tries one, since XLA may refuse them without a word until then."""
    handlers = _core.xla_handlers
    if not handlers:
        return "this build has no handlers for XLA, whose headers were not found"
    try:
        # Before the back end runs, JAX would only queue them, and a refusal would stop its start.
        cpu = jax.local_devices(backend="cpu")[0]
        for name, handler in handlers.items():
            jax.ffi.register_ffi_target(name, handler, platform="cpu")
        with ThreadPoolExecutor(1) as fresh:  # with none of the caller's contexts, such as a mesh
            fresh.submit(_compile_a_call, cpu).result()
    except Exception as refusal:  # its type depends on JAX's version
        return f"JAX {jax.__version__} refused the handlers ({refusal})"
    return None


def _compile_a_call(device: Any) -> None:
    job = Job(Recipe.of(zernix.Radial([(0, 0)])), "rho", None, ((0, 0, 0),), "automatic")
    one = jax.ShapeDtypeStruct((1, 1), np.float32)
    with jax.default_device(device):
        jax.jit(lambda rho: call("zernix_matrices", job, [rho], [one])).lower(one).compile()
