"""Prints the reference of the Python package as Markdown, for ./dev docs.

It reads the sources, since importing the package would need its compiled module.
"""

import ast
import re
import textwrap
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1] / "python/zernix"
Definition = ast.FunctionDef | ast.ClassDef


def definitions(body: list[ast.stmt]) -> dict[str, Definition]:
    """The last of each name, which follows any overloads."""
    return {node.name: node for node in body if isinstance(node, Definition)}


def signature(name: str, node: Definition) -> str:
    if isinstance(node, ast.ClassDef):
        start = definitions(node.body).get("__init__")
        fields = [ast.unparse(line) for line in node.body if isinstance(line, ast.AnnAssign)]
        shown = "".join(f"\n    {field}" for field in fields if not field.startswith("_"))
        return signature(name, start).removesuffix(" -> None") if start else f"class {name}{shown}"
    result = ast.unparse(node.returns) if node.returns else "None"
    if node.decorator_list:
        return f"{name}: {result}"
    arguments = re.sub(r"^self(, )?", "", ast.unparse(node.args))
    unbroken = re.sub(r"(?<!,) ", "\0", f"{name}({arguments}) -> {result}")
    return textwrap.fill(unbroken, 76, subsequent_indent="    ").replace("\0", " ")


def entry(name: str, node: Definition, level: int) -> str:
    text, prompt, example = (ast.get_docstring(node) or "").partition(">>>")
    text = re.sub(r"\n {8}", " ", text).replace("*", r"\*")
    text = re.sub(r"Returns:\n +", "**Returns:** ", text.replace("Args:\n", ""))
    text = re.sub(r"^    ([\w, ]+):", r"- `\1`:", text, flags=re.MULTILINE)
    parts = [f"{'#' * level} {name}", f"```\n{signature(name, node)}\n```", text]
    if example:
        parts.append(f"```\n{prompt}{example}\n```")
    members = definitions(node.body) if isinstance(node, ast.ClassDef) else {}
    parts += [entry(f"{name}.{key}", it, level + 1) for key, it in members.items() if key[0] != "_"]
    return "\n\n".join(parts)


def reference(package: Path, prefix: str) -> list[str]:
    """By the module that each public name comes from."""
    entries = []
    for line in ast.parse((package / "__init__.py").read_text(encoding="utf-8")).body:
        if isinstance(line, ast.ImportFrom) and line.module and "._" in line.module:
            source = package / f"{line.module.rpartition('.')[2]}.py"
            found = definitions(ast.parse(source.read_text(encoding="utf-8")).body)
            entries += [entry(prefix + name.name, found[name.name], 2) for name in line.names]
        elif isinstance(line, ast.FunctionDef):
            entries.append(entry(prefix + line.name, line, 2))
    return entries


if __name__ == "__main__":
    listed = sorted(reference(PACKAGE, ""), key=str.lower) + reference(PACKAGE / "jax", "jax.")
    print("# Python reference", "[TOC]", *listed, sep="\n\n")
