"""Schemes in the symbols of Cramer (2024): k, m, r and n, thresholds T1 to T3, counters D1 to D3.

A symbolic scheme is a named one at stand-in values that are far enough apart to tell which is
which in anything derived from it.
"""

import inspect
import re
from dataclasses import replace
from typing import Any

from lifetest import Design, Outcomes, Scheme, X, earliest, latest, schemes

VALUES = {"k": 3, "m": 7, "r": 12, "n": 20, "t1": 1, "t2": 2, "t3": 3}
TITLES = {
    "complete": "Complete",
    "type2": "Type-II",
    "type1": "Type-I",
    "type1_hybrid": "Type-I hybrid",
    "type2_hybrid": "Type-II hybrid",
    "generalized_type1": "Generalized Type-I hybrid",
    "generalized_type2": "Generalized Type-II hybrid",
    "unified_type1": "Unified Type-I hybrid",
    "unified_type2": "Unified Type-II hybrid",
    "unified_type3": "Unified Type-III hybrid",
    "unified_type4": "Unified Type-IV hybrid",
    "gc2018": "GC2018",
}


def parameters(name: str) -> list[str]:
    return list(inspect.signature(schemes.NAMED[name]).parameters)


def symbolic(name: str) -> Scheme:
    return schemes.NAMED[name](*(VALUES[parameter] for parameter in parameters(name)))


def _modules(scheme: Scheme) -> list[Any]:
    return Outcomes(Design(VALUES["n"], scheme)).modules


def rule(scheme: Scheme) -> Any:
    return scheme.staircase(VALUES["n"])


def count_symbol(number: int, values: dict[str, int] = VALUES) -> str:
    names = {values[name]: name for name in "kmrn"}
    return names.get(number) or (f"{names[number + 1]}−1" if number else "0")


def read_infix(text: str, values: dict[str, int] = VALUES) -> Scheme:
    """A printed expression with ∧ and ∨, in either its counter or its duration form."""
    tokens = re.findall(r"[dTX]\w|\S", text.replace("[", "(").replace("]", ")"))

    def operand() -> Scheme:
        token = tokens.pop(0)
        if token == "(":
            inner = expression()
            tokens.pop(0)
            return inner
        return schemes.type1(values[f"t{token[1]}"]) if token[0] in "dT" else X(values[token[-1]])

    def expression() -> Scheme:
        result = operand()
        while tokens and tokens[0] in "∧∨":
            result = (earliest if tokens.pop(0) == "∧" else latest)(result, operand())
        return result

    return expression()


def infix(scheme: Scheme, counters: bool, nested: bool = False) -> str:
    if scheme.operator == "time":
        return f"{'d' if counters else 'T'}{scheme.value:g}"
    if scheme.operator == "failure":
        return "X" * (not counters) + count_symbol(int(scheme.value))
    sign = " ∧ " if scheme.operator == "min" else " ∨ "
    text = sign.join(infix(operand, counters, True) for operand in scheme.operands)
    return f"({text})" if nested else text


def duration_form(scheme: Scheme) -> str:
    """With the end at the last failure spelled out where it can matter."""
    if scheme.operator != "failure" and rule(scheme).quotas[0] == VALUES["n"]:
        scheme = earliest(scheme, X(VALUES["n"]))
    return infix(scheme, counters=False)


def module_row(scheme: Scheme, thresholds: int, values: dict[str, int] = VALUES) -> dict[str, str]:
    """A row of Tables 3 to 5, from the latest threshold to the earliest."""
    columns = ["B"]
    for i in range(thresholds, 0, -1):
        columns += [f"O, D{i}", f"AB, D{i - 1} and D{i}" if i > 1 else "A"]
    row = dict.fromkeys(columns, "–")
    for module in _modules(scheme):
        most = count_symbol(module.most, values)
        if module.kind == "O":
            row[f"O, D{module.end:g}"] = f"{count_symbol(module.fewest, values)}, …, {most}"
        elif module.kind == "AB":
            row[f"AB, D{module.start:g} and D{module.end:g}"] = most
        else:
            # Without a threshold the condition always holds: the paper writes it as D1 ≥ 0.
            row[module.kind] = most if module.counter_bounds() else "0"
    return row


def scenarios(scheme: Scheme) -> list[dict[str, str]]:
    """The rows of Table 1. A test that runs out of units counts as stopping at its threshold."""
    modules = _modules(scheme)
    if len(modules) > 1 and modules[0].most == VALUES["n"]:
        first = modules[1]
        modules[:2] = [replace(first, kind="O", most=VALUES["n"])]
    return [_scenario(module) for module in modules]


def _scenario(module: Any) -> dict[str, str]:
    start, end = f"{module.start:g}", f"{module.end:g}"
    if module.kind == "O":
        last, low = f"D{end}", count_symbol(module.fewest)
        if module.most == VALUES["n"]:
            counter, failure = f"D{end} ≥ {low}", f"X{low} ≤ T{end}"
        else:
            high = count_symbol(module.most + 1)
            counter = f"{low} ≤ " * bool(module.fewest) + f"D{end} < {high}"
            failure = f"X{low} ≤ " * bool(module.fewest) + f"T{end} < X{high}"
    else:
        last = count_symbol(module.most)
        after, by = module.kind != "A", module.kind != "B"
        counter = f"D{start} < " * after + last + f" ≤ D{end}" * by
        failure = f"T{start} < " * after + f"X{last}" + f" ≤ T{end}" * by
    return {
        "Last observation": last,
        "Counter rule": counter,
        "Failure rule": failure,
        "Type": "I" if module.kind == "O" else "II",
    }
