"""Runs the accuracy sweep, and writes the tables and pictures of docs/accuracy.md."""

import math
import subprocess
import sys
from dataclasses import dataclass

from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from pages import save_figure, table, write_section

NAMES = {
    "direct": "direct sum",
    "paper": "paper's recurrence",
    "float": "zernix float",
    "double": "zernix double",
    "compensated": "zernix Compensated<double>",
}


@dataclass
class Error:
    part: str
    method: str
    order: int
    n: int
    m: int
    size: float  # infinite for a NaN


def select(errors: list[Error], **wanted: object) -> list[Error]:
    return [e for e in errors if all(getattr(e, key) == value for key, value in wanted.items())]


def worst(errors: list[Error], **wanted: object) -> float:
    return max(e.size for e in select(errors, **wanted))


def cell(size: float) -> str:
    return "NaN" if math.isinf(size) else f"{size:.1e}" if size else "0"


def heading(method: str) -> str:
    return NAMES[method].replace("Compensated<double>", "`Compensated<double>`")


def pyramids(errors: list[Error]) -> None:
    methods = ["direct", "paper", "double"]
    figure = Figure(figsize=(11, 11), layout="constrained")
    axes = figure.subplots(4, 3, sharex=True, sharey=True)
    scale = LogNorm(1e-17, 1e-12, clip=True)
    for order in range(4):
        for method, axis in zip(methods, axes[order], strict=True):
            cells = select(errors, method=method, order=order)
            sizes = {(e.n, e.m // 2): max(e.size, 1e-17) for e in cells}
            grid = [[sizes.get((n, j), math.nan) for j in range(26)] for n in range(51)]
            image = axis.imshow(grid, norm=scale, extent=(-0.5, 51.5, 50.5, -0.5), aspect="auto")
            largest = cell(max(e.size for e in cells))
            axis.text(50, 1, f"derivative {order}\nlargest {largest}", ha="right", va="top")
            axis.set(title=NAMES[method] if order == 0 else "", xlabel="m", ylabel="n")
            axis.label_outer()
    label = "largest error over the mode's largest value"
    figure.colorbar(image, ax=axes, extend="both", shrink=0.6, label=label)
    save_figure(figure, "error_pyramids.png")

    methods.append("compensated")
    rows = [[str(d), *(cell(worst(errors, method=m, order=d)) for m in methods)] for d in range(4)]
    write_section("accuracy.md", "pyramids", table(["derivative", *map(heading, methods)], rows))


def by_degree(errors: list[Error], spots: list[Error]) -> None:
    methods = ["paper", "float", "double", "compensated"]
    degrees = sorted({e.n for e in errors})
    figure = Figure(figsize=(8, 5), layout="constrained")
    axis = figure.subplots()
    for method in methods:
        sizes = {n: worst(errors, method=method, n=n) for n in degrees}
        usable = {n: size for n, size in sizes.items() if size < 1e-3}
        failed = sorted(sizes.keys() - usable.keys())
        label = NAMES[method] + (f" (fails from {failed[0]:,})" if failed else "")
        axis.loglog(list(usable), list(usable.values()), "o-", label=label)
    axis.set(xlabel="degree n", ylabel="largest absolute error")
    axis.grid(alpha=0.3)
    axis.legend(loc=(0.02, 0.46))
    save_figure(figure, "error_by_degree.png")

    rows = [
        [f"{n:,}", *(cell(worst(errors, method=m, n=n)) for m in methods)]
        for n in (100, 1000, 2000, 10_000)
    ]
    rows.append(
        ["100,000 (spot checks)", "", "", *(cell(worst(spots, method=m)) for m in methods[2:])]
    )
    write_section("accuracy.md", "degrees", table(["degree", *map(heading, methods)], rows))


def sums(errors: list[Error]) -> None:
    methods = ["scan", "automatic"]
    rows = [
        [str(n), *(cell(worst(errors, method=m, n=n)) for m in methods)]
        for n in sorted({e.n for e in errors})
    ]
    write_section("accuracy.md", "sums", table(["degree", *(f"`{m}`" for m in methods)], rows))


def reference_digits(errors: list[Error]) -> None:
    degrees = sorted({e.n for e in errors})
    rows = [
        [str(digits), *(cell(worst(errors, order=digits, n=n)) for n in degrees)]
        for digits in sorted({e.order for e in errors})
    ]
    header = ["digits after the point", *(f"degree {n:,}" for n in degrees)]
    write_section("accuracy.md", "digits", table(header, rows))


def main(program: str) -> None:
    instruction_set, *lines = subprocess.check_output([program], text=True).splitlines()
    errors = []
    for line in lines:
        part, method, order, n, m, text = line.split(",")
        size = math.inf if math.isnan(float(text)) else float(text)
        errors.append(Error(part, method, int(order), int(n), int(m), size))
    write_section(
        "accuracy.md", "build", f"Measured by `./dev report`, in an {instruction_set} build."
    )
    pyramids(select(errors, part="pyramid"))
    by_degree(select(errors, part="degree"), select(errors, part="spot"))
    sums(select(errors, part="sum"))
    reference_digits(select(errors, part="digits"))


if __name__ == "__main__":
    main(sys.argv[1])
