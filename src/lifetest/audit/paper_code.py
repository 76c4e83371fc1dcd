"""A paper's own code: what its source declares, and running it."""

import ast
import itertools
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module, invalidate_caches
from pathlib import Path
from types import ModuleType

from lifetest.errors import LifetestError

_PACKAGE_NUMBERS = itertools.count()


@contextmanager
def running(folder: Path) -> Iterator[None]:
    """Turn a fault in the paper's code into an error that names its line."""
    try:
        yield
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        own = [f for f in frames if Path(f.filename).is_relative_to(folder.resolve())]
        if not own and not isinstance(error, SyntaxError):
            raise
        place = f"{own[-1].filename}, line {own[-1].lineno}" if own else folder
        raise LifetestError(f"{place}: {type(error).__name__}: {error}") from error


def import_code(folder: Path, name: str) -> ModuleType:
    """Import NAME.py afresh, with the folder as its package, and leave no bytecode there."""
    package = ModuleType(f"_lifetest_paper_{next(_PACKAGE_NUMBERS)}")
    package.__path__ = [str(folder.resolve())]
    sys.modules[package.__name__] = package
    invalidate_caches()
    before, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        with running(folder):
            return import_module(f"{package.__name__}.{name}")
    finally:
        sys.dont_write_bytecode = before


@dataclass(frozen=True)
class PaperCode:
    path: Path | None = None
    studies: tuple[str, ...] = ()
    facts: frozenset[str] | None = frozenset()
    """None if only running the code would tell their names."""


def read_paper_code(folder: Path) -> PaperCode:
    """From the source of checks.py, without running it."""
    if not (path := folder / "checks.py").is_file():
        return PaperCode()
    with running(folder):
        tree = ast.parse(path.read_bytes(), path)
    studies, functions = (), {}
    for node in tree.body:
        match node:
            case ast.FunctionDef():
                functions[node.name] = node
            case (
                ast.Assign(targets=[ast.Name("STUDIES")])
                | ast.AnnAssign(target=ast.Name("STUDIES"))
            ) if node.value:
                try:
                    studies = tuple(ast.literal_eval(node.value))
                except (TypeError, ValueError):
                    raise LifetestError(f"{path}: STUDIES must be a plain list of names") from None
    return PaperCode(path, studies, _returned_keys("facts", functions))


def _returned_keys(name: str, functions: dict[str, ast.FunctionDef]) -> frozenset[str] | None:
    """Of a function whose one return is `{"key": ..., **another_such_function(...)}`."""
    function, keys = functions.get(name), set()
    returns = [n for n in _own_nodes(function) if isinstance(n, ast.Return)] if function else []
    if len(returns) != 1 or not isinstance(result := returns[0].value, ast.Dict):
        return None
    for pair in zip(result.keys, result.values, strict=True):
        match pair:
            case ast.Constant(str(key)), _:
                keys.add(key)
            case None, ast.Call(ast.Name(other)) if more := _returned_keys(other, functions):
                keys |= more
            case _:
                return None
    return frozenset(keys)


def _own_nodes(function: ast.FunctionDef) -> list[ast.AST]:
    outside_helpers = (node for node in function.body if not isinstance(node, ast.FunctionDef))
    return [inner for node in outside_helpers for inner in ast.walk(node)]
