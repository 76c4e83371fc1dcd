"""What a paper's module needs and offers, read from its source: importing it would be slow."""

import ast
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path


@dataclass(frozen=True)
class PaperCode:
    path: Path | None = None
    studies: tuple[str, ...] = ()
    facts: frozenset[str] | None = frozenset()
    """None if only running the code would tell their names."""


def read_paper_code(paper: str) -> PaperCode:
    spec = find_spec(f"lifetest.audit.papers.{paper}") if paper.isidentifier() else None
    if spec is None or spec.origin is None:
        return PaperCode()
    path, studies, functions = Path(spec.origin), (), {}
    for node in ast.parse(path.read_bytes(), path).body:
        match node:
            case ast.FunctionDef():
                functions[node.name] = node
            case (
                ast.Assign(targets=[ast.Name("STUDIES")])
                | ast.AnnAssign(target=ast.Name("STUDIES"))
            ) if node.value:
                studies = tuple(ast.literal_eval(node.value))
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
