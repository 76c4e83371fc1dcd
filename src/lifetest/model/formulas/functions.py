"""Functions that keep their digits in both tails, as SymPy functions with exact derivatives.

Each has `numeric`, its NumPy form. `sign` is that of all its values, where they have one.
"""

import math
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, ClassVar

import numpy as np
import sympy
from scipy import special
from sympy import Expr, exp, log

from lifetest.base.arrays import Array


class Special(sympy.Function):
    is_real = True
    sign: ClassVar[int] = 0
    numeric: ClassVar[Callable[..., Array]]

    def log_size(self) -> Expr:
        """The log of its absolute value."""
        if (other := self.complement()) is None:
            return log(self.sign * self)
        return ByHalves(self, log(-self), Flip(log(-other)))

    def complement(self) -> Expr | None:
        """log(1 - exp(self)), where that has a simpler form."""
        return None

    @classmethod
    def solve(cls, value: Expr) -> Expr | None:
        """The argument at which it takes the value."""
        return None

    @np.errstate(all="ignore")
    def _eval_evalf(self, precision: int) -> Expr | None:
        if all(argument.is_number for argument in self.args):
            return sympy.Float(float(type(self).numeric(*map(np.float64, self.args))))
        return None


class LogFailed(Special):
    """log(1 - exp(-exp(v))): log F, where v is the log of the cumulative hazard."""

    sign = -1

    @staticmethod
    def numeric(v: Array) -> Array:
        if np.min(v, initial=0) > -700:
            return -np.log1p(1 / np.expm1(np.exp(v)))
        return np.where(v < -700, v, -np.log1p(1 / np.expm1(np.exp(v))))

    def fdiff(self, argindex: int = 1) -> Expr:
        return exp(self.args[0] - exp(self.args[0]) - self)

    def log_size(self) -> Expr:
        return Flip(self.args[0])

    def complement(self) -> Expr:
        return -exp(self.args[0])

    @classmethod
    def solve(cls, value: Expr) -> Expr:
        return Flip(log(-value))


class Flip(Special):
    """log(-log(1 - p)) from log(-log p). It is its own inverse."""

    @staticmethod
    def numeric(v: Array) -> Array:
        flipped = np.log(-LogFailed.numeric(v))
        return flipped if np.max(v, initial=0) < 6 else np.where(v > 6, -np.exp(v), flipped)

    def fdiff(self, argindex: int = 1) -> Expr:
        (v,) = self.args
        return -exp(v - (exp(v) + self) - LogFailed(v))

    @classmethod
    def solve(cls, value: Expr) -> Expr:
        return cls(value)


class Softplus(Special):
    """log(1 + exp(x))"""

    sign = 1

    @staticmethod
    def numeric(x: Array) -> Array:
        return np.maximum(x, 0) + np.log1p(np.exp(-np.abs(x)))

    def fdiff(self, argindex: int = 1) -> Expr:
        return exp(self.args[0] - self)

    @classmethod
    def solve(cls, value: Expr) -> Expr:
        return value + LogFailed(log(value))

    def log_size(self) -> Expr:
        return LogSoftplus(self.args[0])


class LogSoftplus(Special):
    @staticmethod
    def numeric(x: Array) -> Array:
        return np.where(x < -40, x, np.log(Softplus.numeric(x)))

    def fdiff(self, argindex: int = 1) -> Expr:
        return exp(self.args[0] - self - Softplus(self.args[0]))

    @classmethod
    def solve(cls, value: Expr) -> Expr:
        return exp(value) + LogFailed(value)


class LogAddExp(Special):
    numeric = staticmethod(np.logaddexp)

    def fdiff(self, argindex: int = 1) -> Expr:
        return exp(self.args[argindex - 1] - self)


class ByHalves(Special):
    """The second argument where the first, a log probability, is below log 1/2; else the third."""

    @staticmethod
    def numeric(log_p: Array, below: Array, above: Array) -> Array:
        return np.where(log_p < -math.log(2), below, above)


class Bundled(Special):
    """A function, or its partial derivative `by` some arguments, that is computed with the rest.

    `bundle` takes an order and the arguments, and gives all derivatives up to that order.
    """

    bundle: ClassVar[Callable[..., Mapping[tuple[int, ...], Array]]]
    by: ClassVar[tuple[int, ...]] = ()


class LogSine(Special):
    """log sin(pi/2 exp(x)), for a negative x."""

    @staticmethod
    def numeric(x: Array) -> Array:
        return x + np.log(np.pi / 2 * np.sinc(np.exp(x) / 2))

    def fdiff(self, argindex: int = 1) -> Expr:
        (x,) = self.args
        return sympy.pi / 2 * exp(x - self) * sympy.cos(sympy.pi / 2 * exp(x))

    @classmethod
    def solve(cls, value: Expr) -> Expr:
        return log(2 / sympy.pi * sympy.asin(exp(value)))


class Expm1(Special):
    numeric = staticmethod(np.expm1)

    def fdiff(self, argindex: int = 1) -> Expr:
        return exp(self.args[0])

    @classmethod
    def solve(cls, value: Expr) -> Expr:
        return Log1p(value)


class Log1p(Special):
    numeric = staticmethod(np.log1p)

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / (1 + self.args[0])

    @classmethod
    def solve(cls, value: Expr) -> Expr:
        return Expm1(value)


class LogPhi(Special):
    """The log of the standard normal distribution function."""

    sign, numeric = -1, staticmethod(special.log_ndtr)

    def fdiff(self, argindex: int = 1) -> Expr:
        return exp(-(self.args[0] ** 2) / 2 - math.log(2 * math.pi) / 2 - self)

    def complement(self) -> Expr:
        return LogPhi(-self.args[0])

    @classmethod
    def solve(cls, value: Expr) -> Expr:
        return Probit(value)


class Probit(Special):
    """The inverse of LogPhi."""

    numeric = staticmethod(special.ndtri_exp)


class Differenced(Special):
    """A function with no derivative in closed form, or one of its partial derivatives.

    The first argument is the step for central differences; the function does not depend on it.
    """

    function: ClassVar[Callable[..., Array]]
    by: ClassVar[tuple[int, ...]] = ()

    @classmethod
    def numeric(cls, step: Array, *arguments: Array) -> Array:
        def at(*shifts: int) -> Array:
            moved = list(arguments)
            for index, shift in zip(cls.by, shifts, strict=False):
                moved[index] = moved[index] + shift * step
            return cls.function(*moved)

        def plain(k: int) -> Array:
            if len(cls.by) == 1:
                return (at(k) - at(-k)) / (2 * k * step)
            if cls.by[0] == cls.by[1]:
                return (at(k) - 2 * at() + at(-k)) / (k * step) ** 2
            return (at(k, k) - at(k, -k) - at(-k, k) + at(-k, -k)) / (2 * k * step) ** 2

        return (4 * plain(1) - plain(2)) / 3 if cls.by else at()

    def fdiff(self, argindex: int = 1) -> Expr:
        if argindex == 1:
            return sympy.S.Zero
        original = type(self).__base__ if self.by else type(self)
        return partial_of(original, tuple(sorted([*self.by, argindex - 2])))(*self.args)


@cache
def partial_of(original: Any, by: tuple[int, ...]) -> Any:
    """Make the function that is the derivative of `original` by these arguments."""
    return type(f"{original.__name__}_{''.join(map(str, by))}", (original,), {"by": by, "sign": 0})


class _IncompleteGamma(Differenced):
    """Of the logs of the shape and of x. Only the derivatives by the shape are numerical."""

    sign = -1
    slope_sign: ClassVar[int]

    @classmethod
    def of(cls, log_shape: Expr, log_x: Expr) -> Expr:
        return cls(0.004 / sympy.sqrt(1 + exp(log_shape)), log_shape, log_x)

    def fdiff(self, argindex: int = 1) -> Expr:
        if argindex < 3:
            return super().fdiff(argindex)
        step, shape, x = stand_ins = sympy.symbols("step shape x", cls=sympy.Dummy, real=True)
        original = (type(self).__base__ if self.by else type(self))(step, shape, x)  # type: ignore[misc]
        log_density = exp(shape) * x - exp(x) - sympy.loggamma(exp(shape))
        slope = (self.slope_sign * exp(log_density - original)).diff(shape, len(self.by))
        return slope.xreplace(dict(zip(stand_ins, self.args, strict=True)))


def _log_tail(log_shape: Array, log_x: Array, upper: bool) -> Array:
    shape, x, log_x = np.broadcast_arrays(np.exp(log_shape), np.exp(log_x), log_x)
    in_upper = x > shape
    small = np.empty(shape.shape)
    small[in_upper] = special.gammaincc(shape[in_upper], x[in_upper])
    small[~in_upper] = special.gammainc(shape[~in_upper], x[~in_upper])
    result = np.where(in_upper == upper, np.log(small), np.log1p(-small))
    # With a tiny shape, even the "small" tail is near 1.
    if (large := (small > 0.9) & (in_upper != upper)).any():
        result[large] = np.log(special.gammaincc(shape[large], x[large]))
    if (far := (small < 1e-280) & (in_upper == upper) & np.isfinite(log_x + x)).any():
        a, at = shape[far], x[far]
        if upper:  # three terms of the continued fraction
            series = 1 / (at + 1 - a - (1 - a) / (at + 3 - a - 2 * (2 - a) / (at + 5 - a)))
        else:
            series = special.hyp1f1(1, a + 1, at) / a
        result[far] = a * log_x[far] - at - special.gammaln(a) + np.log(series)
    return result


class LogLowerGamma(_IncompleteGamma):
    slope_sign, function = 1, staticmethod(lambda shape, x: _log_tail(shape, x, False))

    def complement(self) -> Expr | None:
        return None if self.by else LogUpperGamma(*self.args)


class LogUpperGamma(_IncompleteGamma):
    slope_sign, function = -1, staticmethod(lambda shape, x: _log_tail(shape, x, True))

    def complement(self) -> Expr | None:
        return None if self.by else LogLowerGamma(*self.args)


# What users write. `logs` turns these into the functions above.


class Phi(Special):
    sign, numeric = 1, staticmethod(special.ndtr)

    def fdiff(self, argindex: int = 1) -> Expr:
        return exp(-(self.args[0] ** 2) / 2) / sympy.sqrt(2 * sympy.pi)


class LowerGamma(Special):
    """The regularised incomplete gamma function, P(a, x)."""

    sign, numeric = 1, staticmethod(special.gammainc)

    def fdiff(self, argindex: int = 1) -> Expr:
        if argindex == 1:
            raise NotImplementedError("the first argument of gammainc cannot hold t")
        a, x = self.args
        return x ** (a - 1) * exp(-x) / sympy.gamma(a)
