"""The source files behind a script or notebook, found by following its imports."""

import ast
import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_ROOTS = (Path("src"), Path("workflow/scripts"))
# Its imports are lazy, and jobs import from the subpackages.
_PUBLIC_API = Path("src/lifetest/__init__.py")


def code_of(path: str, *modules: str) -> list[str]:
    """`modules` are those that it loads by name, which no import statement shows."""
    pending = [Path(path), *(file for module in modules for file in _files(module))]
    found: set[Path] = set()
    while pending:
        if (file := pending.pop()) not in found:
            found.add(file)
            pending += _imported(file)
    return sorted(file.as_posix() for file in found)


def _files(module: str) -> Iterator[Path]:
    """A module's file, and those of the packages above it."""
    parts = module.split(".")
    for root in _ROOTS:
        for depth in range(1, len(parts) + 1):
            base = root.joinpath(*parts[:depth])
            for file in (base / "__init__.py", base.with_name(f"{base.name}.py")):
                if file != _PUBLIC_API and file.is_file():
                    yield file


@cache
def _imported(file: Path) -> list[Path]:
    source = file.read_text(encoding="utf-8")
    if file.suffix == ".ipynb":
        cells = (cell for cell in json.loads(source)["cells"] if cell["cell_type"] == "code")
        lines = "\n".join("".join(cell["source"]) for cell in cells).splitlines()
        source = "\n".join(line for line in lines if not line.startswith(("%", "!")))
    modules = set()
    for node in ast.walk(ast.parse(source, str(file))):
        if isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            modules |= {f"{node.module}.{alias.name}" for alias in node.names}
    return list({found for module in modules for found in _files(module)})
