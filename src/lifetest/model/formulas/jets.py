"""A function of log time and the parameters, with its first two derivatives."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations_with_replacement

import numpy as np
from sympy import Add, Expr, Mul

from lifetest.base.arrays import Array, Jet, dot, weighted_sum
from lifetest.model.families.model import Values
from lifetest.model.formulas.program import Program, compiling, derivative, holds

# Samples are summed in pieces of about this many values, so that temporaries stay in the cache.
_PIECE = 2**14
_Summands = tuple[Program, Program, list[list[tuple[int, int]]]]


class Differentiable:
    """`inputs` are log time and then the parameters. Each form is compiled on first use."""

    def __init__(self, expression: Expr, inputs: Sequence[Expr]) -> None:
        self.expression, self.inputs = expression, list(inputs)
        self._programs: dict[tuple[int, bool], Program] = {}

    def _outputs(self, order: int, by_time: bool) -> list[Expr]:
        by = self.inputs[1:] + self.inputs[:1] * by_time
        first = {one: derivative(self.expression, one) for one in by if order}
        pairs = combinations_with_replacement(by, 2) if order > 1 else ()
        return [self.expression, *first.values(), *(derivative(first[a], b) for a, b in pairs)]

    def _run(self, order: int, by_time: bool, log_time: Array, values: Values) -> list[Array]:
        if (order, by_time) not in self._programs:
            with compiling():
                self._programs[order, by_time] = Program(self.inputs, self._outputs(order, by_time))
        arrays = [np.asarray(one, float) for one in (log_time, *values)]
        shape = np.broadcast_shapes(*(one.shape for one in arrays))
        with np.errstate(all="ignore"):
            found = self._programs[order, by_time](*arrays)
        return [one if np.shape(one) == shape else np.broadcast_to(one, shape) for one in found]

    def __call__(self, log_time: Array, values: Values) -> Array:
        return self._run(0, False, log_time, values)[0]

    def outputs(self, order: int, log_time: Array, values: Values) -> list[Array]:
        """List the value and, up to this order, the gradient and the Hessian's upper triangle."""
        return self._run(order, False, log_time, values)

    def slopes(self, log_time: Array, values: Values) -> tuple[Array, Array, Array]:
        """The value, its gradient in the parameters, and its slope in log time."""
        value, *gradient, by_time = self._run(1, True, log_time, values)
        return value, np.array(gradient), by_time

    def jet(self, log_time: Array, values: Values, by_time: bool = False) -> Jet:
        """With `by_time`, log time is a last parameter."""
        return _as_jet(np.array(self._run(2, by_time, log_time, values)), len(values) + by_time)

    @cached_property
    def _summands(self) -> _Summands:
        return self._as_summands(2)

    @cached_property
    def _value_summands(self) -> _Summands:
        return self._as_summands(0)

    def _as_summands(self, order: int) -> _Summands:
        """Each output as a sum of products: a factor free of time, and a part to be summed."""
        factors: dict[Expr, int] = {}
        timed: dict[Expr, int] = {}
        products = []
        with compiling():
            for output in self._outputs(order, False):
                own = []
                for term in Add.make_args(output):
                    parts = Mul.make_args(term)
                    factor = Mul(*(one for one in parts if not holds(one, self.inputs[0])))
                    part = Mul(*(one for one in parts if holds(one, self.inputs[0])))
                    own.append(
                        (
                            factors.setdefault(factor, len(factors)),
                            timed.setdefault(part, len(timed)),
                        )
                    )
                products.append(own)
            return Program(self.inputs, list(factors)), Program(self.inputs, list(timed)), products

    def total(self, log_time: Array, weight: Array, values: Values) -> Jet:
        """The weighted sum down the rows, for each sample."""
        factors_of, timed_of, products = self._summands
        width, pieces = max(_PIECE // max(len(weight), 1), 1), []
        for start in range(0, weight.shape[1], width):
            some = slice(start, start + width)
            own = weight[:, some]
            parts = timed_of(log_time[:, some], *(row[some] for row in values))
            pieces.append([dot(own, p) if np.ndim(p) == 2 else own.sum(axis=0) * p for p in parts])
        sums, factors = np.concatenate(pieces, axis=1), factors_of(None, *values)
        totals = [sum(factors[factor] * sums[part] for factor, part in own) for own in products]
        totals[0] = _trusted_sum([factors[factor] * sums[part] for factor, part in products[0]])
        return _as_jet(np.array(totals), len(values))

    def value_total(self, log_time: Array, weight: Array, values: Values) -> Array:
        """The same without derivatives, at values by (node, sample); times have a node axis."""
        factors_of, timed_of, (products,) = self._value_summands
        parts, factors = timed_of(log_time, *values), factors_of(None, *values)
        sums = [weighted_sum(weight, p) if np.ndim(p) else weight.sum(axis=0) * p for p in parts]
        return _trusted_sum([factors[factor] * sums[part] for factor, part in products])

    @cached_property
    def factors(self) -> list[int]:
        """The parameters that stand outside every sum over the times."""
        parts = [part for term in Add.make_args(self.expression) for part in Mul.make_args(term)]
        timed = [part for part in parts if holds(part, self.inputs[0])]
        own = enumerate(self.inputs[1:])
        return [row for row, symbol in own if not any(holds(part, symbol) for part in timed)]


def _trusted_sum(terms: list[Array]) -> Array:
    """Far out, huge terms cancel, and their rounding error could pass for a high likelihood."""
    total, size = sum(terms), sum(map(np.abs, terms))
    return np.where(size < 1e11 + 1e4 * np.abs(total), total, np.nan)


def _as_jet(outputs: Array, size: int) -> Jet:
    places = np.empty((size, size), int)
    for place, (row, column) in enumerate(combinations_with_replacement(range(size), 2), size + 1):
        places[row, column] = places[column, row] = place
    return Jet(outputs[0], outputs[1 : size + 1], outputs[places])
