"""How many of a random sample of cosmic-ray's mutants the tests kill. See docs/testing.md.

    python benchmarks/mutation.py --mutants 150 --seed 7

Everything happens in a scratch copy. Each pytest run is a fork of this process, which has the
numerical libraries loaded already, so this needs Linux or macOS.
"""

import argparse
import ast
import difflib
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import coverage
import pytest
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.provider import OperatorProvider

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = Path("src/lifetest")
PRELOADED = (
    *("numpy", "pandas", "scipy.stats", "scipy.optimize.elementwise", "scipy.integrate"),
    *("matplotlib.figure", "matplotlib.backends.backend_svg", "statsmodels.tools.numdiff"),
    *("pydantic.main", "jinja2", "openpyxl", "mpmath", "click.testing", "yaml"),
)
# These set up an environment or drive a browser. Tests that start Snakemake are skipped too.
IGNORED = ("tests/pipeline/test_setup.py", "tests/pipeline/test_report_page.py")
BITWISE = {"RShift", "LShift", "BitOr", "BitAnd", "BitXor"}
MEMORY_BYTES = 4 * 2**30
OUT_OF_TIME = 77  # an exit status that pytest does not use


@dataclass(frozen=True)
class Mutant:
    path: Path
    line: int
    operator: type
    occurrence: int

    def apply(self, source: str) -> str:
        return str(mutate_code(source, self.operator(), self.occurrence))


def operators() -> Iterator[type]:
    """All but those that need arguments, and those that mostly just raise a TypeError."""
    provider = OperatorProvider()
    for name in provider:
        kind, *ends = name.split("_")
        mixes_bits_and_sums = kind == "ReplaceBinaryOperator" and len({*ends} & BITWISE) == 1
        if not provider[name].arguments() and not mixes_bits_and_sums:
            yield provider[name]


def annotation_spans(source: str) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    fields = ("annotation", "returns")
    nodes = (getattr(node, name, None) for node in ast.walk(ast.parse(source)) for name in fields)
    return [((n.lineno, n.col_offset), (n.end_lineno, n.end_col_offset)) for n in nodes if n]


def sites(path: Path) -> list[list[Mutant]]:
    """The mutants of a file, grouped by the place that they change."""
    source = path.read_text(encoding="utf-8")
    nodes, annotations = list(ast_nodes(get_ast(source))), annotation_spans(source)
    found = defaultdict(list)
    for operator in operators():
        positions = operator().mutation_positions
        spans = (span for node in nodes for span in positions(node))
        for occurrence, (start, end) in enumerate(spans):
            if not any(first <= start < last for first, last in annotations):
                found[start, end].append(Mutant(path, start[0], operator, occurrence))
    return [found[span] for span in sorted(found)]


def draw(folders: list[Path], count: int, seed: int) -> list[Mutant]:
    """Places are equally likely; otherwise the many replacements of `+` would crowd the sample."""
    paths = sorted({p for f in folders for p in ([f] if f.is_file() else f.rglob("*.py"))})
    places, rng = [site for path in paths for site in sites(path)], random.Random(seed)
    print(f"{len(places):,} places to mutate, in {len(paths)} files")
    return [rng.choice(site) for site in rng.sample(places, min(count, len(places)))]


class Recorder:
    """A pytest plugin: each passing test's cost, and the coverage contexts that it rests on."""

    def __init__(self, tracer: coverage.Coverage) -> None:
        self.tracer, self.contexts = tracer, [""]
        self.seconds: dict[str, float] = defaultdict(float)
        self.uses: dict[str, list[str]] = {}

    def _within(self, context: str) -> Iterator[None]:
        self.contexts.append(context)
        self.tracer.switch_context(context)
        start = time.process_time()
        try:
            return (yield)
        finally:
            self.seconds[context] += time.process_time() - start
            self.contexts.pop()
            self.tracer.switch_context(self.contexts[-1])

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef: Any, request: Any) -> Iterator[None]:
        # What a shared fixture runs belongs to every test that uses it, not only to the first.
        return (yield from self._within(f"{request.node.nodeid} {fixturedef.argname}"))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: Any) -> Iterator[None]:
        yield from self._within(item.nodeid)
        fixtures = {f"{n.nodeid} {name}" for n in item.listchain() for name in item.fixturenames}
        self.uses[item.nodeid] = [item.nodeid, *(fixtures & self.seconds.keys())]


class Trial:
    """A pytest plugin: run these tests in this order. Limits are in processor time, so that a
    busy machine changes no outcome."""

    def __init__(self, costs: dict[str, float], budget: float) -> None:
        self.costs, self.budget = costs, budget

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items: list[Any]) -> None:
        by_name = {item.nodeid: item for item in items}
        items[:] = [by_name[name] for name in self.costs if name in by_name]

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item: Any) -> None:
        if time.process_time() > self.budget:
            os._exit(OUT_OF_TIME)
        signal.setitimer(signal.ITIMER_PROF, 10 + 5 * self.costs[item.nodeid])


def skip_builds(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "subprocess.Popen" and "snakemake" in arguments[1]:
        pytest.skip("builds are too slow to run for each mutant")


def forked(function: Callable[[], int], log: Path) -> int:
    """The function's exit status, or minus the signal that ended it."""
    sys.stdout.flush()
    if child := os.fork():
        try:
            return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        finally:
            with suppress(ProcessLookupError):
                os.killpg(child, signal.SIGKILL)  # any workers that it left behind
    status = int(pytest.ExitCode.INTERNAL_ERROR)
    try:
        os.setpgid(0, 0)
        with log.open("w") as file:
            os.dup2(file.fileno(), 1)
            os.dup2(file.fileno(), 2)
        with suppress(ValueError):  # macOS has no such limit
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        sys.addaudithook(skip_builds)
        status = int(function())
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        sys.stdout.flush()
        os._exit(status)


def run_pytest(paths: list[str], plugin: object, *options: str) -> int:
    ignored = [f"--ignore={path}" for path in IGNORED]
    quiet = ["-q", "-p", "no:cacheprovider", "--basetemp=../temporary"]
    return pytest.main([*paths, *ignored, *quiet, *options], plugins=[plugin])


class Baseline:
    """The unmutated copy's run: it must pass, and it shows which tests reach which lines."""

    def __init__(self, tests: list[str]) -> None:
        record, log = Path("../baseline.json"), Path("../baseline.log")
        self.tracer = coverage.Coverage("../coverage", source=[str(PACKAGE)], config_file=False)

        def run() -> int:
            self.tracer.start()
            status = run_pytest(tests, recorder := Recorder(self.tracer))
            self.tracer.stop()
            self.tracer.save()
            record.write_text(json.dumps([recorder.seconds, recorder.uses]))
            assert Path(sys.modules["lifetest"].__path__[0]).samefile(PACKAGE)
            return status

        if forked(run, log):
            sys.exit(f"{log.read_text()[-6000:]}\nThe unmutated copy fails its tests.")
        seconds, self.uses = json.loads(record.read_text())
        self.costs = {test: sum(seconds.get(c, 0) for c in own) for test, own in self.uses.items()}
        self.tracer.load()
        running = self._cheapest_first(set().union(*map(self._contexts, PACKAGE.rglob("*.py"))))
        self.only_read_constants = self.costs.keys() - running.keys()
        print(f"Unmutated: {len(self.costs)} tests pass in {sum(seconds.values()):.0f} s")

    def _contexts(self, path: Path, lines: range | None = None) -> set[str]:
        by_line = self.tracer.get_data().contexts_by_lineno(str(path.resolve()))
        return {context for line in lines or by_line for context in by_line.get(line, ())}

    def _cheapest_first(self, contexts: set[str]) -> dict[str, float]:
        tests = (test for test, own in self.uses.items() if contexts.intersection(own))
        return {test: self.costs[test] for test in sorted(tests, key=self.costs.__getitem__)}

    def tests_for(self, mutant: Mutant) -> dict[str, float]:
        lines, in_function = statement_at(mutant.path, mutant.line)
        contexts = self._contexts(mutant.path, lines)
        if in_function and "" not in contexts:
            return self._cheapest_first(contexts)
        # It runs on import, so it may matter wherever this file, or one that names it, runs.
        name = mutant.path.parent.name if mutant.path.stem == "__init__" else mutant.path.stem
        users = (p for p in PACKAGE.rglob("*.py") if name in p.read_text(encoding="utf-8"))
        near = self._cheapest_first(self._contexts(mutant.path) | self.only_read_constants)
        return near | self._cheapest_first(set().union(*map(self._contexts, users)))


def statement_at(path: Path, line: int) -> tuple[range, bool]:
    """The lines of the innermost statement there, and whether a function's body holds it."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    statements = (range(n.lineno, n.end_lineno + 1) for n in nodes if isinstance(n, ast.stmt))
    lines = min((span for span in statements if line in span), key=len, default=range(line, line))
    functions = (node for node in nodes if isinstance(node, ast.FunctionDef))
    return lines, any(f.body[0].lineno <= line <= f.end_lineno for f in functions)


def try_mutant(mutant: Mutant, tests: dict[str, float], budget: float) -> tuple[str, str]:
    """The outcome, and the mutant as a diff."""
    source = mutant.path.read_text(encoding="utf-8")
    mutated, name = mutant.apply(source), str(mutant.path)
    sides = (text.splitlines(keepends=True) for text in (source, mutated))
    diff = "".join(difflib.unified_diff(*sides, name, name, n=1))
    try:
        ast.parse(mutated)
    except SyntaxError:
        return "invalid", diff
    if not tests:
        return "survived: no test runs it", diff

    def run() -> int:
        signal.alarm(round(20 * budget))  # for a mutant that waits, and so uses no processor
        signal.setitimer(signal.ITIMER_PROF, 20)  # for one that hangs on import
        files = list(dict.fromkeys(test.partition("::")[0] for test in tests))
        return run_pytest(files, Trial(tests, budget), "-x", "--tb=no")

    # Bytecode is trusted by the source's size and second of writing, which a mutant may share.
    for cached in mutant.path.parent.glob(f"__pycache__/{mutant.path.stem}.*"):
        cached.unlink()
    mutant.path.write_text(mutated, encoding="utf-8")
    try:
        status = forked(run, log := Path("../mutant.log"))
    finally:
        mutant.path.write_text(source, encoding="utf-8")
    if status in (pytest.ExitCode.INTERNAL_ERROR, pytest.ExitCode.NO_TESTS_COLLECTED):
        sys.exit(f"{log.read_text()[-6000:]}\npytest could not try this mutant:\n{diff}")
    outcomes = {0: "survived", OUT_OF_TIME: "survived: out of time"}
    return outcomes.get(status, "killed" if status > 0 else "killed: hung or crashed"), diff


def enter_copy(folder: Path) -> None:
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    os.chdir(folder)
    sys.path.insert(0, str(folder / "src"))
    os.environ |= {"PYTHONPATH": str(folder / "src"), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    for name in PRELOADED:
        import_module(name)


def measure(options: argparse.Namespace) -> None:
    mutants = dict(enumerate(draw(options.within, options.mutants, options.seed), 1))
    sys.dont_write_bytecode = False
    baseline = Baseline(options.tests)
    if options.coverage:
        baseline.tracer.report(show_missing=True, skip_covered=True)
    sys.dont_write_bytecode, os.environ["PYTHONDONTWRITEBYTECODE"] = True, "1"
    outcomes: Counter[str] = Counter()
    before = os.times()
    for number in options.only or mutants:
        mutant = mutants[number]
        outcome, diff = try_mutant(mutant, baseline.tests_for(mutant), options.budget)
        outcomes[outcome] += 1
        print(f"{number}. {mutant.path}:{mutant.line} {outcome}")
        print(diff if outcome.startswith("survived") else "", end="", flush=True)
    seconds = sum(os.times()[:4]) - sum(before[:4])
    killed = sum(count for outcome, count in outcomes.items() if outcome.startswith("killed"))
    valid = outcomes.total() - outcomes["invalid"]
    print(f"\n{dict(outcomes)}; {seconds / outcomes.total():.1f} processor seconds a mutant")
    print(f"Killed {killed} of {valid} ({killed / valid:.1%}), before survivors are classed.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("--mutants", type=int, default=100, help="the sample's size")
    add("--seed", type=int, required=True)
    add("--within", type=Path, nargs="+", default=[PACKAGE], help="files or folders to mutate")
    add("--tests", nargs="+", default=["tests"], help="files or folders of tests")
    add("--only", type=int, nargs="+", help="try only these numbers of the sample")
    add("--budget", type=float, default=40, help="seconds of tests after which a mutant survives")
    add("--coverage", action="store_true", help="also list the lines that no test runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="mutation-") as scratch:
        enter_copy(Path(scratch).resolve() / "project")
        measure(options)


if __name__ == "__main__":
    main()
