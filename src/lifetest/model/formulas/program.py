"""Differentiate and solve expressions, and run them as a list of NumPy calls.

No code is generated. Each distinct part is differentiated once and computed once, so the work
grows only with the formula's length.
"""

import operator
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, partial
from typing import Any

import numpy as np
import sympy
from scipy import special
from sympy import Add, Expr, Mul

from lifetest.base import limits
from lifetest.errors import LifetestError
from lifetest.model.formulas.functions import Bundled, ByHalves, Special

_NUMPY: dict[Any, Callable[..., Any]] = {
    sympy.exp: np.exp,
    sympy.log: np.log,
    sympy.sin: np.sin,
    sympy.cos: np.cos,
    sympy.tan: np.tan,
    sympy.cot: lambda x: 1 / np.tan(x),
    sympy.asin: np.arcsin,
    sympy.atan: np.arctan,
    sympy.Abs: np.abs,
    sympy.sign: np.sign,
    sympy.gamma: special.gamma,
    sympy.loggamma: special.gammaln,
    sympy.polygamma: lambda n, x: special.polygamma(int(n), x),
    sympy.Pow: operator.pow,
}
_DEADLINE: ContextVar[float] = ContextVar("deadline", default=np.inf)


@contextmanager
def compiling() -> Iterator[None]:
    """Limit the processor time, and turn SymPy's refusals into ours."""
    token = _DEADLINE.set(min(_DEADLINE.get(), time.thread_time() + limits.COMPILE_SECONDS))
    try:
        yield
    except NotImplementedError as error:
        raise LifetestError(str(error)) from None
    except RecursionError:
        raise LifetestError("the formula is nested too deeply") from None
    finally:
        _DEADLINE.reset(token)


def check_time() -> None:
    if time.thread_time() > _DEADLINE.get():
        raise LifetestError(
            f"the formula takes over {limits.COMPILE_SECONDS} seconds to compile; simplify it"
        )


@lru_cache(maxsize=2**16)
def holds(part: Expr, symbol: Expr) -> bool:
    return part == symbol or any(holds(one, symbol) for one in part.args)


@lru_cache(maxsize=2**16)
def derivative(part: Expr, by: Expr) -> Expr:
    check_time()
    if part == by or not holds(part, by):
        return sympy.Integer(part == by)
    if part.is_Add:
        return Add(*(derivative(one, by) for one in part.args))
    if isinstance(part, ByHalves):  # a product with 0 would let the unused half's NaN through
        return ByHalves(part.args[0], *(derivative(one, by) for one in part.args[1:]))
    terms = []
    for index, one in enumerate(part.args):
        if not holds(one, by):
            continue
        if part.is_Mul:
            outer = Mul(*part.args[:index], *part.args[index + 1 :])
        elif part.is_Pow:
            outer = sympy.log(part.base) * part if index else part.exp * one ** (part.exp - 1)
        else:
            outer = part.fdiff(index + 1)
        if outer != 0:
            terms.append(outer * derivative(one, by))
    return Add(*terms)


def solve(part: Expr, unknown: Expr, value: Expr) -> Expr | None:
    """Undo one operation at a time. None unless the unknown stands in just one place."""
    while part != unknown:
        inner = [one for one in part.args if holds(one, unknown)]
        rest = [one for one in part.args if not holds(one, unknown)]
        if len(inner) != 1:
            return None
        if part.is_Add or part.is_Mul:
            value = value - Add(*rest) if part.is_Add else value / Mul(*rest)
        elif part.is_Pow and part.exp.is_number:
            value = value ** (1 / part.exp)
        elif isinstance(part, sympy.exp | sympy.log):
            value = part.inverse()(value)
        elif not isinstance(part, Special) or (value := part.solve(value)) is None:
            return None
        part = inner[0]
    return value


class Program:
    """The `outputs` as functions of the `inputs`, the first of which has the largest arrays."""

    def __init__(self, inputs: Sequence[Expr], outputs: Sequence[Expr]) -> None:
        self._first = inputs[0]
        self._slots: dict[Any, int] = {symbol: slot for slot, symbol in enumerate(inputs)}
        self._constants: list[Any] = [None] * len(inputs)
        self._calls: list[tuple[Callable[..., Any], list[int], int]] = []
        self._outputs = [self._slot(sympy.sympify(output, strict=True)) for output in outputs]
        last_use = {slot: step for step, call in enumerate(self._calls) for slot in call[1]}
        self._spent: list[list[int]] = [[] for _ in self._calls]
        for slot in last_use.keys() - set(self._outputs):
            self._spent[last_use[slot]].append(slot)
        del self._slots

    def __call__(self, *inputs: Any) -> list[Any]:
        slots = [*inputs, *self._constants[len(inputs) :]]
        for (function, arguments, result), spent in zip(self._calls, self._spent, strict=True):
            slots[result] = function(*[slots[slot] for slot in arguments])
            for slot in spent:
                slots[slot] = None
        return [slots[slot] for slot in self._outputs]

    def _call(self, function: Callable[..., Any], *arguments: int) -> int:
        self._calls.append((function, list(arguments), len(self._constants)))
        self._constants.append(None)
        return len(self._constants) - 1

    def _slot(self, part: Expr) -> int:
        if part not in self._slots:
            check_time()
            self._slots[part] = self._compiled(part)
        return self._slots[part]

    def _compiled(self, part: Expr) -> int:
        if part.is_number:
            number = complex(part) if part.is_finite else complex("nan")
            self._constants.append(np.float64(np.nan if number.imag else number.real))
            return len(self._constants) - 1
        if part.is_Add or part.is_Mul:
            return self._combined(part)
        if isinstance(part, Bundled):
            if (key := (id(part.bundle), len(part.by), part.args)) not in self._slots:
                bundle = partial(type(part).bundle, len(part.by))
                self._slots[key] = self._call(bundle, *map(self._slot, part.args))
            return self._call(operator.itemgetter(part.by), self._slots[key])
        function = type(part).numeric if isinstance(part, Special) else _NUMPY.get(part.func)
        if function is None:
            raise LifetestError(f"the formula leads to {part.func}, which is not supported")
        return self._call(function, *map(self._slot, part.args))

    def _combined(self, part: Expr) -> int:
        """Small arrays first, and a subtraction in place of a product with -1."""
        first, *others = sorted(part.args, key=lambda one: holds(one, self._first))
        slot = self._slot(first)
        for one in others:
            if part.is_Mul:
                slot = self._call(operator.mul, slot, self._slot(one))
            elif one.is_Mul and one.args[0] == -1:
                slot = self._call(operator.sub, slot, self._slot(-one))
            else:
                slot = self._call(operator.add, slot, self._slot(one))
        return slot
