"""Which engine runs, what it holds, and how it lives in a process."""

import inspect
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from textwrap import dedent

import jax
import numpy as np
import pytest
from cases import TORUS, C
from exact import close, uniform

import zernix as zx
import zernix.jax as zj
from zernix.jax import _native


def run(code, *arguments, **environment):
    """What it prints. It must end well, and without a word."""
    done = subprocess.run(
        [sys.executable, "-c", dedent(code), *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=300,
        env=os.environ | {"JAX_PLATFORMS": "cpu"} | environment,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()


def custom_calls(function, platform="cpu"):
    traced = jax.jit(function).trace(C, TORUS.coordinates())
    text = traced.lower(lowering_platforms=(platform,)).as_text()
    return re.findall(r"custom_call @(\w+)", text)


def value(c, x, **options):
    return zj.synthesize(TORUS.plan, c, TORUS.at(*x), **options)


def test_the_cpu_runs_the_kernels_in_as_few_calls_as_can_be():
    """Without this, the fall-back would pass every other test in their place."""
    assert zj.has_kernels()
    assert custom_calls(value) == ["zernix_sums"]
    assert custom_calls(jax.vmap(jax.hessian(value, 1), (None, 1))) == ["zernix_sums"]
    gradient = jax.grad(lambda c, x: (value(c, x) ** 2).sum(), (0, 1))
    assert custom_calls(gradient) == ["zernix_sums", "zernix_adjoint"]


@pytest.mark.parametrize(
    ("engine", "platform"), [("jax", "cpu"), ("automatic", "cuda"), ("automatic", "tpu")]
)
def test_elsewhere_there_are_only_plain_operations(engine, platform):
    gradient = jax.grad(lambda c, x: (value(c, x, engine=engine) ** 2).sum(), (0, 1))
    assert custom_calls(gradient, platform) == []


def test_a_sum_and_its_gradient_hold_nothing_like_the_matrix(engine):
    basis, x = zx.Basis(zx.modes_up_to(100), "rms"), np.zeros(2000)

    def total(c, x):
        return (zj.synthesize(basis, c, zj.polar_points(x, x), engine=engine) ** 2).sum()

    program = jax.jit(jax.grad(total, (0, 1))).lower(np.ones(basis.size), x).compile()
    assert program.memory_analysis().temp_size_in_bytes < basis.size * x.nbytes / 2


def test_the_handlers_hear_of_every_option_of_a_pixel_grid():
    assert {*_native.PIXEL_OPTIONS, "fill"} == set(inspect.signature(zx.PixelGrid).parameters) - {
        "rows",
        "columns",
    }


def test_threads_share_more_plans_than_the_handlers_keep():
    def powers(rho):
        return [zj.synthesize(zx.Radial([(n, n)]), [1], rho) for n in range(70)]

    program, places = jax.jit(powers), uniform((12, 300), 1, 0.9, 1)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda rho: np.array(program(rho)), places))
    assert close(found, places[:, None] ** np.arange(70)[:, None])


def test_zernix_alone_needs_no_jax():
    assert 'pip install ".[jax]"' in run("""
        import sys
        sys.modules["jax"] = None
        import zernix
        try:
            import zernix.jax
        except ModuleNotFoundError as error:
            print(error)
    """)


FALL_BACKS = {
    "no handlers": "_core.xla_handlers = {}",
    "refused": "_core.xla_handlers = dict.fromkeys(_core.xla_handlers, 'no capsule')",
    "refused the handlers": "jax.ffi.register_ffi_target = lambda *_, **__: None",  # in silence
}


@pytest.mark.parametrize("cause", FALL_BACKS)
def test_without_handlers_it_falls_back_with_one_warning(cause):
    printed = run(f"""
        import warnings, jax, zernix as zx, zernix.jax as zj
        from zernix import _core
        {FALL_BACKS[cause]}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            slope = jax.grad(lambda rho: zj.synthesize(zx.Radial([(2, 0)]), [1], rho))
            found = jax.jit(slope)(0.5), slope(0.25)
        print(*found, zj.has_kernels(), len(caught), caught[0].message)
    """)
    assert printed.startswith("2.0 1.0 False 1 zernix: falling back") and cause in printed


def test_processes_that_share_the_persistent_cache_get_their_own_results(tmp_path):
    code = """
        import sys, jax, zernix as zx, zernix.jax as zj
        hits = []
        jax.monitoring.register_event_listener(lambda name, **_: hits.append("cache_hits" in name))
        plan = zx.Basis([(2, int(sys.argv[1]))], "peak")
        grid = zx.polar_grid([float(sys.argv[2])], [0])
        for engine in "automatic", "jax":
            program = jax.jit(lambda c: zj.synthesize(plan, c, grid, engine=engine).sum())
            hits.clear()
            print(program([1.0]), hits[-1])
    """
    cache = {
        "JAX_COMPILATION_CACHE_DIR": str(tmp_path),
        "JAX_PERSISTENT_CACHE_MIN_COMPILE_TIME_SECS": "0",
        "JAX_PERSISTENT_CACHE_MIN_ENTRY_SIZE_BYTES": "-1",
    }
    assert run(code, 0, 0.5, **cache).split() == ["-0.5", "False"] * 2
    assert run(code, 2, 0.5, **cache).split() == ["0.25", "False"] * 2
    assert run(code, 2, 0.25, **cache).split() == ["0.0625", "False"] * 2
    assert run(code, 0, 0.5, **cache).split() == ["-0.5", "True"] * 2


def test_python_exits_quietly_with_a_call_under_way():
    run("""
        import jax, numpy as np, zernix as zx, zernix.jax as zj
        plan = zx.Radial(zx.radial_modes_up_to(60))
        program = jax.jit(lambda rho: zj.synthesize(plan, np.ones(plan.size), rho))
        for _ in range(5):
            program(np.linspace(0, 1, 200_000))
    """)


def test_points_shared_out_among_devices():
    printed = run("""
        import jax, numpy as np, zernix as zx, zernix.jax as zj
        from jax.sharding import Mesh, NamedSharding, PartitionSpec as P
        jax.config.update("jax_num_cpu_devices", 2)
        plan, mesh = zx.Basis([(2, 0)], "peak"), Mesh(np.array(jax.devices()), "i")
        x = jax.device_put(np.array([0, 0.25, 0.5, 1]), NamedSharding(mesh, P("i")))
        for engine in "automatic", "jax":
            def whole(c, x):
                return zj.synthesize(plan, c, zj.cartesian_points(x, 0), engine=engine)
            split = jax.shard_map(whole, mesh=mesh, in_specs=(P(), P("i")), out_specs=P("i"))
            for sag in split, whole:
                total = jax.jit(jax.grad(lambda c, x: sag(c, x).sum(), (0, 1)))
                print(*np.concatenate(total(np.ones(1), x)))
    """)
    assert printed.splitlines() == ["-1.375 0.0 1.0 2.0 4.0"] * 4
