"""A user's formula as a SymPy expression. The text is parsed, and never evaluated."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping

import sympy
from sympy import Expr, exp

from lifetest.base import limits
from lifetest.errors import LifetestError, unknown
from lifetest.model.formulas.functions import LowerGamma, Phi

Functions = Mapping[str, tuple[int, Callable[..., Expr]]]  # with their numbers of arguments

ELEMENTARY: Functions = {
    "exp": (1, exp),
    "log": (1, sympy.log),
    "ln": (1, sympy.log),
    "sqrt": (1, lambda x: x**sympy.S.Half),
    "expm1": (1, lambda x: exp(x) - 1),
    "log1p": (1, lambda x: sympy.log(1 + x)),
    "sin": (1, sympy.sin),
    "cos": (1, sympy.cos),
    "tan": (1, sympy.tan),
    "asin": (1, sympy.asin),
    "arcsin": (1, sympy.asin),
    "atan": (1, sympy.atan),
    "arctan": (1, sympy.atan),
    "sinh": (1, lambda x: (exp(x) - exp(-x)) / 2),
    "cosh": (1, lambda x: (exp(x) + exp(-x)) / 2),
    "tanh": (1, lambda x: (exp(2 * x) - 1) / (exp(2 * x) + 1)),
    "Phi": (1, Phi),
    "erf": (1, lambda x: 2 * Phi(sympy.sqrt(2) * x) - 1),
    "erfc": (1, lambda x: 2 * Phi(-sympy.sqrt(2) * x)),
    "gamma": (1, sympy.gamma),
    "Gamma": (1, sympy.gamma),
}
FUNCTIONS: Functions = {
    **ELEMENTARY,
    "gammainc": (2, LowerGamma),
    "gammaincc": (2, lambda a, x: 1 - LowerGamma(a, x)),
}
NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|({NAME})|(\*\*|[-+*/(),])|(\S)")
_SPELLINGS = str.maketrans("[]{}−–×·", "()()--**") | {ord("^"): "**"}
_OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_LARGEST_EXACT = 64


def parse(text: str, names: Mapping[str, Expr], functions: Functions = FUNCTIONS) -> Expr:
    """A name before a bracket is a function, so a parameter may be called gamma."""
    limits.check("characters in a formula", len(text), limits.FORMULA_CHARACTERS)
    words: list[str] = []
    source, after_value = [], ""
    for number, name, sign, other in _TOKEN.findall(text.translate(_SPELLINGS)):
        if other:
            hint = ": give only what follows the equals sign" * (other == "=")
            raise LifetestError(f"a formula cannot hold {other!r}{hint}")
        if after_value and (number or name or (sign == "(" and after_value not in functions)):
            if sign and after_value not in names and re.fullmatch(NAME, after_value):
                raise unknown("function", after_value, functions)
            raise LifetestError(f"write * between '{after_value}' and '{number or name or sign}'")
        after_value = number or name or sign * (sign == ")")
        # Numbers and names are replaced, so that Python's keywords and literals play no part.
        source.append(sign or f"w{len(words)}")
        words += [number or name] * (not sign)
    try:
        tree = ast.parse(" ".join(source), mode="eval").body
    except (SyntaxError, MemoryError, RecursionError):
        unequal = source.count("(") != source.count(")")
        problem = "has unmatched brackets" if unequal else "is not a complete formula"
        raise LifetestError(f"{text[:80]!r} {problem}") from None
    known = {"pi": sympy.pi, "π": sympy.pi, "e": sympy.E, **names}
    return _Builder(words, known, functions).build(tree, 0)


class _Builder:
    def __init__(self, words: list[str], names: Mapping[str, Expr], functions: Functions) -> None:
        self.words, self.names, self.functions = words, names, functions

    def build(self, node: ast.expr, depth: int) -> Expr:
        limits.check("depth of a formula", depth, limits.FORMULA_DEPTH)
        built = self._unchecked(node, depth + 1)
        if built.has(sympy.zoo, sympy.nan, sympy.oo, sympy.I) or (
            built.is_number and not (built.is_real and abs(built) < 1e300)
        ):
            raise LifetestError("a part of the formula is infinite, or not a real number")
        return built

    def _unchecked(self, node: ast.expr, depth: int) -> Expr:
        match node:
            case ast.Name():
                return self._leaf(self._word(node))
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                inner = self.build(node.operand, depth)
                return -inner if isinstance(node.op, ast.USub) else inner
            case ast.BinOp(op=ast.Pow()):
                return _power(self.build(node.left, depth), self.build(node.right, depth))
            case ast.BinOp() if type(node.op) in _OPERATORS:
                sides = self.build(node.left, depth), self.build(node.right, depth)
                return _OPERATORS[type(node.op)](*sides)
            case ast.Call(func=ast.Name() as name, keywords=[]):
                count, function = self.functions[word := self._word(name)]
                if len(node.args) != count:
                    raise LifetestError(f"{word} takes {count} argument{'s' * (count > 1)}")
                return function(*(_inexact(self.build(one, depth)) for one in node.args))
        raise LifetestError("a formula holds only numbers, names, + - * / ^ and functions")

    def _word(self, node: ast.Name) -> str:
        return self.words[int(node.id[1:])]

    def _leaf(self, word: str) -> Expr:
        if not re.fullmatch(NAME, word):
            number = float(word)
            if math.isfinite(number) and (2 * number).is_integer() and number <= _LARGEST_EXACT:
                return sympy.Rational(int(2 * number), 2)
            return sympy.Float(number)
        if word in self.functions and word not in self.names:
            raise LifetestError(f"{word} is a function: write {word}(...)")
        if word not in self.names:
            raise unknown("name", word, [n for n in self.names if n not in ("pi", "π", "e")])
        return self.names[word]


def _inexact(value: Expr) -> Expr:
    """SymPy computes with exact numbers to any length, which can take for ever."""
    long = [n for n in value.atoms(sympy.Rational) if max(abs(n.p), n.q) > _LARGEST_EXACT]
    return value.xreplace({n: sympy.Float(n) for n in long})


def _power(base: Expr, exponent: Expr) -> Expr:
    if base.is_number and exponent.is_number and base != sympy.E:
        return sympy.Float(base.evalf()) ** _inexact(exponent)
    return _inexact(base) ** _inexact(exponent)
