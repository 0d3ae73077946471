"""Writes measured tables and figures into the manual."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parents[1] / "docs"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cells) + " |" for cells in lines)


def write_section(page: str, name: str, text: str) -> None:
    """Replaces what stands between the page's two markers of this name."""
    path = DOCS / page
    start, end = f"<!-- {name} -->", f"<!-- end {name} -->"
    content, count = re.subn(
        f"{start}.*?{end}", lambda _: f"{start}\n{text}\n{end}", path.read_text(), flags=re.DOTALL
    )
    if count != 1:
        raise ValueError(f"{path} must have one section {start} ... {end}")
    path.write_text(content)
    print(text, end="\n\n")


def save_figure(figure: Any, name: str) -> None:
    figure.savefig(DOCS / "images" / name, dpi=90, metadata={"Software": None})
