"""Writes the table of CUDA kernels in docs/cuda.md. The arguments compile census.cu."""

import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from pages import table, write_section

from kernels.machine_code import Kernel, build

HEADERS = Path(__file__).resolve().parents[2] / "include/zernix/detail"
VERBS = {"MatrixBody": "matrix", "(Torus)?SumBody": "synthesize", "AdjointBody": "adjoint"}
DOUBLE = r"D(ADD|MUL|FMA|SETP|MNMX)|\w+(\.\w+)*\.F64"


def line_of(header: str, text: str) -> tuple[str, int]:
    lines = (HEADERS / header).read_text().splitlines()
    (number,) = (i for i, line in enumerate(lines, 1) if text in line)
    return Path(header).name, number


def inner_loop(kernel: Kernel, job: str, verb: str) -> tuple[Kernel, int]:
    """The loop of complete sets, and how many values one round of it serves."""
    if job != "torus":
        modes = 1 if job == "radial" else 2
        points = {"matrix": 1, "synthesize": 2, "adjoint": 2 if "polar" in job else 4}[verb]
        return kernel.loop_at(line_of("kernels/walk.hpp", "i < moves;")), modes * points
    place = {
        "matrix": ("kernels/walk.hpp", "i < count; ++i"),
        "synthesize": ("kernels/torus_sum.hpp", "term != end;"),
        "adjoint": ("cuda/adjoint.hpp", "term < end;"),
    }[verb]
    return kernel.loop_at(line_of(*place)), 1


def bare(mangled: str) -> str:
    """Without the back references, which differ between a body's name and its kernel's."""
    return re.sub(r"N?S\d*_|N6zernix6detail12isa_baseline", "", mangled)


def row(job: str, verb: str, kernel: Kernel, blocks: list[str]) -> list[str]:
    loop, values = inner_loop(kernel, job, verb)
    return [
        f"{job}, `{verb}`",
        str(kernel.registers),
        str(kernel.stack_bytes),
        str(kernel.spilled_bytes),
        f"{len(loop.code) / values:.3g}",
        str(kernel.count(DOUBLE)) if "float" in job else "",
        *blocks,
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        census = Path(folder) / "census"
        kernels = build(sys.argv[1:], census)
        lines = subprocess.check_output([census], text=True).splitlines()
    launches = defaultdict(list)
    for job, body, blocks in (line.split("\t") for line in lines):
        launches[job, body].append(blocks)
    rows = [
        row(job, verb, next(k for name, k in kernels.items() if bare(body) in bare(name)), blocks)
        for (job, body), blocks in launches.items()
        for kind, verb in VERBS.items()
        if re.search(rf"\d{kind}", body)
    ]
    header = [
        "kernel",
        "registers",
        "stack: bytes",
        "spills",
        "inner loop",
        "in double",
        "blocks: 1,000 points",
        "512 × 512",
    ]
    write_section("cuda.md", "kernels", table(header, rows))


if __name__ == "__main__":
    main()
