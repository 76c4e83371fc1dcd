"""Find the source files behind a script or notebook, by following its imports."""

import ast
import json
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import lifetest
from checkout import ROOT, SOURCE_FOLDERS

# Its imports are lazy, so it counts only for code that uses its names.
_PUBLIC_API = ROOT / "src/lifetest/__init__.py"
_FAMILY_FILES = ROOT / "src/lifetest/model/formulas"


def code_of(*paths: Path) -> set[Path]:
    """Return these Python files, and all that they or these notebooks import from the checkout."""
    pending = list(paths)
    found: set[Path] = set()
    while pending:
        if (file := pending.pop()) not in found:
            found.add(file)
            pending += _imported(file)
    if _FAMILY_FILES / "spec.py" in found:
        found |= set(_FAMILY_FILES.glob("shipped/*.yaml"))
    return {file for file in found if file.suffix != ".ipynb"}


@cache
def _files(module: str) -> list[Path]:
    """List a module's file, and those of the packages above it."""
    package, _, name = module.rpartition(".")
    bases = [root.joinpath(*module.split(".")) for root in SOURCE_FOLDERS]
    files = [file for base in bases for file in (base / "__init__.py", Path(f"{base}.py"))]
    own = [file for file in files if file != _PUBLIC_API and file.is_file()]
    if package == "lifetest" and name in ("*", *lifetest.__all__):
        return sorted(_PUBLIC_API.parent.rglob("*.py"))
    return own + (_files(package) if package else [])


@cache
def _imported(file: Path) -> list[Path]:
    modules = set()
    for node in _statements(_tree(file)):
        if isinstance(node, ast.Import):
            # Through the package's own name, any of its names may be used.
            modules |= {a.name + (".*" if a.name == "lifetest" else "") for a in node.names}
        elif isinstance(node, ast.ImportFrom):
            is_relative = node.level and file.is_relative_to(ROOT)
            above = file.relative_to(ROOT).parts[1 : -node.level] if is_relative else ()
            package = ".".join(filter(None, [*above, node.module]))
            modules |= {f"{package}.{alias.name}" for alias in node.names}
    return list({found for module in modules for found in _files(module)})


def _tree(file: Path) -> ast.AST:
    source = file.read_text(encoding="utf-8")
    if file.suffix != ".ipynb":
        return ast.parse(source, str(file))
    cells = (cell for cell in json.loads(source)["cells"] if cell["cell_type"] == "code")
    try:
        return ast.parse("\n".join("".join(cell["source"]) for cell in cells))
    except SyntaxError:  # IPython's own syntax, or a typo that running the notebook will name
        return ast.parse("import lifetest")


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Walk as ast.walk does, but several times faster for leaving out the expressions."""
    for field in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, field, ()):
            yield child
            yield from _statements(child)
