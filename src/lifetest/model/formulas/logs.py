"""Rewrite a formula in logarithms, so that neither tail is lost to rounding.

As printed, 1 - (1 - exp(-t))^a is 0 from t = 37 on. Every rule here is an identity; they follow
the signs of a formula's parts, and leave as it stands a part whose sign is unknown.
"""

from collections.abc import Mapping
from functools import cache

import sympy
from sympy import Add, Expr, Mul, exp, log

from lifetest.model.formulas.functions import (
    ByHalves,
    Expm1,
    Log1p,
    LogAddExp,
    LogFailed,
    LogLowerGamma,
    LogPhi,
    LogSine,
    LowerGamma,
    Phi,
    Softplus,
    Special,
)
from lifetest.model.formulas.program import check_time

Signed = tuple[int, Expr]  # a sign, and the log of the size
_LONGEST_TIDIED = 80


class Rewriter:
    """`values` replaces the formula's symbols, as t by exp(y)."""

    def __init__(self, values: Mapping[Expr, Expr]) -> None:
        self._values = values
        self._learnt: dict[Expr, Signed] = {}
        self.value, self.signed = cache(self._value), cache(self._signed)

    def learn(self, part: Expr, signed: Signed) -> None:
        """From now on, take this for the part's sign and the log of its size."""
        self._learnt |= {part: signed, -part: (-signed[0], signed[1])}
        self.value.cache_clear()
        self.signed.cache_clear()

    def _value(self, part: Expr) -> Expr:
        check_time()
        if part in self._learnt:
            return self._learnt[part][0] * exp(self._learnt[part][1])
        if part.is_Atom:
            return self._values.get(part, part)
        if isinstance(part, Phi | LowerGamma) or (part.is_Pow and not part.exp.is_Integer):
            return exp(self.log(part))
        if isinstance(part, log):
            return self.log(part.args[0])
        if part.is_Add:
            constant, rest = part.as_coeff_Add()
            if constant and not rest.is_Add and (ratio := self.signed(-rest / constant)):
                return -constant * Expm1(ratio[1]) if ratio[0] > 0 else constant + self.value(rest)
        parts = [self.value(one) for one in part.args]
        if part.is_Mul:  # one exponential, so that a huge factor can meet a tiny one
            exponents = [one.args[0] for one in parts if isinstance(one, exp)]
            return Mul(exp(Add(*exponents)), *(one for one in parts if not isinstance(one, exp)))
        return part.func(*parts)

    def _signed(self, part: Expr) -> Signed | None:
        check_time()
        if part in self._learnt:
            return self._learnt[part]
        if part.is_number:
            return None if part.is_zero else (1 if part > 0 else -1, log(abs(part)))
        if part in self._values:
            value = self._values[part]
            return None if value.is_Symbol else self.signed(value)
        if isinstance(part, exp):
            return 1, self.value(part.args[0])
        if isinstance(part, log):
            inner = self.log(part.args[0])
            return None if isinstance(inner, log) else self.signed(inner)
        if isinstance(part, Phi):
            return 1, LogPhi(self.value(part.args[0]))
        if isinstance(part, sympy.sin | sympy.cos):
            # In sin(pi/2 G), for a G between 0 and 1, the cosine is the sine of the rest.
            share = self.signed(sympy.expand_mul(2 * part.args[0] / sympy.pi))
            if share and share[0] > 0 and (size := self.signed(share[1])) and size[0] < 0:
                is_sine = isinstance(part, sympy.sin)
                return 1, LogSine(share[1] if is_sine else self.complement(share[1]))
        if isinstance(part, LowerGamma):
            return 1, LogLowerGamma.of(*map(self.log, part.args))
        if isinstance(part, sympy.gamma) and (found := self.signed(part.args[0])) and found[0] > 0:
            return 1, sympy.loggamma(self.value(part.args[0]))
        if isinstance(part, Special) and part.sign:
            return part.sign, part.log_size()
        if part.is_Pow and not part.exp.is_Integer:
            return 1, self.value(part.exp) * self.log(part.base)
        if part.is_Pow and (base := self.signed(part.base)):
            return base[0] ** int(abs(part.exp)), part.exp * base[1]
        if part.is_Mul and all(factors := [self.signed(one) for one in part.args]):
            return _product([factor for factor in factors if factor])
        return self._signed_sum(part) if part.is_Add else None

    def _sides(self, total: Expr) -> tuple[Expr | None, Expr | None] | None:
        """The logs of what a sum adds and of what it subtracts, if its terms have signs."""
        parts = list(total.args)
        if not all(map(self.signed, parts)) and total.count_ops() <= _LONGEST_TIDIED:
            parts = list(Add.make_args(Add(*(sympy.expand_mul(p, deep=False) for p in parts))))
        # 1 - (1 - a) exp(-t) is the sum of two positive parts, 1 - exp(-t) and a exp(-t).
        if len(parts) > 2 and parts[0].is_number:
            opposite = (p for p in parts[1:] if p.as_coeff_Mul()[0] == -parts[0])
            if (pair := next((p for p in opposite if self.signed(parts[0] + p)), None)) is not None:
                parts = [parts[0] + pair, *(p for p in parts[1:] if p != pair)]
        if not all(terms := [self.signed(one) for one in parts]):
            return None
        added, taken = ([t[1] for t in terms if t and t[0] == sign] for sign in (1, -1))
        return _log_sum(added), _log_sum(taken)

    def _signed_sum(self, total: Expr) -> Signed | None:
        added, taken = self._sides(total) or (None, None)
        if added is None or taken is None:
            return (1, added) if added is not None else None if taken is None else (-1, taken)
        if not (order := self.signed(gap := _tidied(added - taken))):
            return None
        return order[0], (added if order[0] > 0 else taken) + self.complement(-order[0] * gap)

    def log(self, part: Expr) -> Expr:
        """NaN, once computed, wherever the part is negative."""
        if (known := self.signed(part)) and known[0] > 0:
            return known[1]
        if part.is_Mul:
            factors = {one: self.signed(one) for one in part.args}
            sign, size = _product([found for found in factors.values() if found])
            rest = sign * Mul(*(one for one, found in factors.items() if not found))
            if size != 0:
                return size + self.log(rest)
        if part.is_Pow and part.exp.is_odd:
            return part.exp * self.log(part.base)
        if part.is_Add:
            added, taken = self._sides(part) or (None, None)
            if added is not None and taken is not None:
                return added + self.complement(_tidied(taken - added))
            constant, rest = part.as_coeff_Add()
            if constant > 0:
                return log(constant) + Log1p(self.value(rest / constant))
        return log(self.value(part), evaluate=False)

    def complement(self, log_part: Expr) -> Expr:
        """log(1 - x), from log x."""
        if isinstance(log_part, Special) and (simple := log_part.complement()) is not None:
            return simple
        if isinstance(-log_part, Softplus):
            return -Softplus(-(-log_part).args[0])
        known = self.signed(log_part)
        return LogFailed(known[1] if known and known[0] < 0 else log(-log_part, evaluate=False))

    def log_survival(self, cdf: Expr, time: Expr) -> Expr:
        """A log with a known sign has no cancellation, so it serves both tails. Failing that,
        each half is taken from the form that is small there, if algebra gives one."""
        from_survival = cdf.is_Add and cdf.as_coeff_Add()[0] > 0
        given = 1 - cdf if from_survival else cdf
        own = self.log(given)
        if not self.signed(own) and (other := self._log_one_less(given, time)) is not None:
            log_cdf, log_sf = (other, own) if from_survival else (own, other)
            return ByHalves(log_cdf, self.complement(log_cdf), log_sf)
        return own if from_survival else self.complement(own)

    def _log_one_less(self, part: Expr, time: Expr) -> Expr | None:
        terms = [term.as_independent(time, as_Add=False) for term in Add.make_args(part)]
        weights = [self.signed(weight) for weight, _ in terms]
        if Add(*(term[0] for term in terms)) == 1 < len(terms) and all(
            w and w[0] > 0 for w in weights
        ):
            # A mixture. Each component's complement is that of a family by itself.
            others = (self._log_complement(component) for _, component in terms)
            return _log_sum(
                [self.log(t[0]) + other for t, other in zip(terms, others, strict=True)]
            )
        return None if (rest := _one_less(part)) is None else self.log(rest)

    def _log_complement(self, part: Expr) -> Expr:
        return self.log(1 - part) if part.is_Add else self.complement(self.log(part))

    def log_density(self, density: Expr) -> Expr:
        """A derivative often holds a difference that is better done in algebra."""
        factors = []
        for factor in Mul.make_args(density):
            if factor.is_Add and not self.signed(factor) and factor.count_ops() <= _LONGEST_TIDIED:
                top, bottom = sympy.together(factor).as_numer_denom()
                tidied = sympy.factor_terms(sympy.expand_mul(top)) / bottom
                check_time()
                factor = tidied if self.signed(tidied) else sympy.factor_terms(factor)
            factors.append(factor)
        return self.log(Mul(*factors))


def _tidied(difference: Expr) -> Expr:
    """Multiply out, if terms then cancel: (a + 1) t - t keeps no digit of a tiny a."""
    if difference.count_ops() > _LONGEST_TIDIED:
        return difference
    terms = [sympy.expand_mul(term, deep=False) for term in Add.make_args(difference)]
    cancel = len(Add.make_args(Add(*terms))) < sum(len(Add.make_args(term)) for term in terms)
    return Add(*terms) if cancel else difference


def _one_less(part: Expr) -> Expr | None:
    """1 - part, if the 1 can be made to cancel."""
    if part.count_ops() > _LONGEST_TIDIED:
        return None
    below = (one for one in Mul.make_args(part) if one.is_Pow and one.exp == -1)
    bottom = Mul(*(one.base for one in below))
    top = part * bottom
    rest = sympy.expand_mul(bottom - top, deep=not part.has(Phi))
    constant, terms = rest.as_coeff_Add()
    for term in Add.make_args(terms):
        factor, function = term.as_coeff_Mul()
        if isinstance(function, Phi) and factor == -constant:
            return (terms - term + constant * Phi(-function.args[0])) / bottom
    cancelled = len(Add.make_args(rest)) < sum(len(Add.make_args(one)) for one in (top, bottom))
    return rest / bottom if (cancelled if bottom != 1 else not constant) else None


def _product(factors: list[Signed]) -> Signed:
    size = Add(*(factor[1] for factor in factors))
    for term in Add.make_args(size):  # x / (1 + x)
        if isinstance(-term, Softplus) and size - term == (-term).args[0]:
            size = -Softplus(-(-term).args[0])
        elif isinstance(-term, LogAddExp) and (own := size - term) in (-term).args:
            size = -Softplus(Add(*(-term).args) - 2 * own)
    return (-1) ** sum(factor[0] < 0 for factor in factors), size


def _log_sum(logs: list[Expr]) -> Expr | None:
    total = None
    for term in sorted(logs, key=lambda one: not one.is_number):
        if total is not None and total.is_number:
            total = total + Softplus(term - total)
        else:
            total = term if total is None else LogAddExp(total, term)
    return total
