"""Writes the table of CUDA kernels in docs/cuda.md. The arguments compile census.cu."""

import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from pages import table, write_section

from kernels.machine_code import Kernel, build

HEADERS = Path(__file__).resolve().parents[2] / "include/zernix/detail/kernels"
VERBS = {"MatrixBody": "matrix", "SumBody": "synthesize", "AdjointBody": "adjoint"}
DOUBLE = r"D(ADD|MUL|FMA|SETP|MNMX)|\w+(\.\w+)*\.F64"

# An A100 80 GB SXM, from its data sheet: 108 multiprocessors at 1.41 GHz, each of which issues 128
# instructions of single threads per clock, 32 of them in double precision.
CLOCKS = 108 * 1.41e9
BANDWIDTH = 2.039e12


def line_of(header: str, text: str) -> tuple[str, int]:
    lines = (HEADERS / header).read_text().splitlines()
    (number,) = (i for i, line in enumerate(lines, 1) if text in line)
    return Path(header).name, number


def inner_loop(kernel: Kernel, job: str, verb: str) -> tuple[Kernel, int]:
    """The loop of complete sets, and how many modes one round of it serves."""
    if job == "torus" and verb == "synthesize":
        return kernel.loop_at(line_of("point/torus_sum.hpp", "term != end;")), 1
    if job == "torus":
        return kernel.loop_at(line_of("walk.hpp", "i < count; ++i")), 1
    return kernel.loop_at(line_of("walk.hpp", "i < moves;")), 1 if job == "radial" else 2


def bare(mangled: str) -> str:
    """Without the back references, which differ between a body's name and its kernel's."""
    return re.sub(r"N?S\d*_|N6zernix6detail12isa_baseline", "", mangled)


def row(job: str, verb: str, kernel: Kernel, blocks: list[str]) -> list[str]:
    loop, modes = inner_loop(kernel, job, verb)
    limits = [128 * CLOCKS / len(loop.code), 32 * CLOCKS / max(loop.count(DOUBLE), 1)]
    if verb == "matrix":
        limits.append(BANDWIDTH / (4 if "float" in job else 8) / modes)
    return [
        f"{job}, `{verb}`",
        str(kernel.registers),
        str(kernel.spilled_bytes),
        f"{len(loop.code) / modes:g}",
        str(kernel.count(DOUBLE)) if "float" in job else "",
        *blocks,
        f"{modes * min(limits) / 1e9:.0f}",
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
        "spills",
        "instructions per value",
        "in double",
        "blocks: 1,000 points",
        "512 × 512",
        "A100 bound, 10⁹ values/s",
    ]
    write_section("cuda.md", "kernels", table(header, rows))


if __name__ == "__main__":
    main()
