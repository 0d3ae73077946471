"""The Python blocks of a page, as it is and as it was in each release."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks_of(page):
    return re.findall(r"```python\n(.*?)```", text_of(page), re.DOTALL)


def editions(frozen, now):
    """Lists of blocks: `now`, and those of tests/released/*/`frozen` that differ from it."""
    pages = sorted(ROOT.glob(f"tests/released/*/{frozen}"))
    assert pages, frozen
    found = {"now": now}
    for page in pages:
        if blocks_of(page) not in found.values():
            found[page.parent.name] = blocks_of(page)
    return found


def run(*blocks, **names):
    exec("".join(blocks), names)
    return names
