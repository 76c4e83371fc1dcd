"""A release offers programs its names, flags and results, and this module collects them.

Release N has a folder `release-N/`, with a `project/` and the `commands.txt` to run there, and a
`program_N.py` that calls the library. With that release installed,

    python tests/compatibility/release.py N [BUILT [STUDY ...]]

writes the folder's JSON files. If BUILT is a checkout in which the workflow has built that project,
it also fills `stored/`, with the shards of each STUDY. Do that once for each release, and never
edit the record.
"""

import csv
import inspect
import json
import re
import shlex
import shutil
import sys
import tempfile
from contextlib import chdir, contextmanager
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path

from click.testing import CliRunner

import lifetest as lt
from lifetest import checks, figures
from lifetest.cli.main import main

NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"


@dataclass(frozen=True)
class Release:
    number: int

    def __str__(self):
        return f"release-{self.number}"

    @property
    def folder(self):
        return Path(__file__).resolve().parent / str(self)

    @property
    def program(self):
        return import_module(f"program_{self.number}")

    def command_lines(self):
        lines = (self.folder / "commands.txt").read_text(encoding="utf-8").splitlines()
        return [line for line in lines if not line.startswith("#")]

    def recorded(self, name):
        """Return one part of the record. It is empty if the release has no such part."""
        path = self.folder / f"{name}.json"
        return json.loads(path.read_bytes()) if path.exists() else {}

    @contextmanager
    def in_project(self):
        """Work in a fresh copy of the project, since some commands write files."""
        with tempfile.TemporaryDirectory() as scratch:
            shutil.copytree(self.folder / "project", scratch, dirs_exist_ok=True)
            with chdir(scratch):
                yield


def flags():
    return {
        name: {
            flag: {"values": option.nargs, "choices": list(getattr(option.type, "choices", []))}
            for option in command.params
            for flag in option.opts + option.secondary_opts
        }
        for name, command in main.commands.items()
    }


def run_command(line):
    """Return a command's JSON, and its effects: the exit status and the files that it wrote."""
    before = files_under(Path())
    result = CliRunner().invoke(main, [*shlex.split(line), "--json"], catch_exceptions=False)
    assert result.stdout, result.output
    written = {
        path.as_posix(): file_content(path, line) for path in sorted(files_under(Path()) - before)
    }
    return json.loads(result.stdout), {"status": result.exit_code, "files": written}


def files_under(folder):
    return {p for p in folder.rglob("*") if p.is_file() and "__pycache__" not in p.parts}


def file_content(path, line):
    """Return the columns of a CSV file, or the numbers in the tables of a data set's page.

    No command gives JSON for a data set's YAML file, so its page stands in for that.
    """
    if path.suffix == ".csv" and not line.startswith("init "):
        with path.open(encoding="utf-8", newline="") as file:
            return {"columns": next(csv.reader(file))}
    if line.startswith("report config/data/"):
        rows = re.findall(r"<tr\b.*?</tr>", path.read_text(encoding="utf-8"), flags=re.DOTALL)
        return {"rows": [numbers for numbers in map(numbers_in_row, rows) if numbers]}
    return {}


def numbers_in_row(row):
    """Return, as printed, the numbers of the cells that hold only a number or an interval."""
    numbers = []
    for cell in re.findall(r"<td\b[^>]*>(.*?)</td>", row, flags=re.DOTALL):
        text = " ".join(re.sub(r"<[^>]*>", "", cell).replace("−", "-").split())
        if re.fullmatch(f"{NUMBER}( to {NUMBER})?", text):
            numbers += text.split(" to ")
    return numbers


def signature(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class
        return []
    return [[p.name, p.kind.name, default_of(p)] for p in parameters]


def default_of(parameter):
    if parameter.default is parameter.empty:
        return "required"
    # The repr of a function holds its address.
    return "a function" if inspect.isfunction(parameter.default) else repr(parameter.default)


def signatures(made):
    """Return the parameters of everything callable, and None for a plain attribute."""
    found = {name: getattr(lt, name) for name in lt.__all__}
    found |= {f"checks.{name}": getattr(checks, name) for name in checks.__all__}
    found |= {f"figures.{name}": getattr(figures, name) for name in figures.__all__}
    found |= {f"schemes.{name}": function for name, function in lt.schemes.NAMED.items()}
    for label, value in made.items():
        # Looking up a property would compute it, and some are slow or do not apply.
        for name in dir(value):
            if not name.startswith("_"):
                is_computed = is_property(inspect.getattr_static(value, name, None))
                found[f"{label}.{name}"] = None if is_computed else getattr(value, name)
    return {name: signature(value) if callable(value) else None for name, value in found.items()}


def is_property(member):
    return isinstance(member, property | cached_property)


def classes(made):
    """Return the names of each object's class and of its bases, its own first."""
    return {label: [cls.__name__ for cls in type(one).__mro__] for label, one in made.items()}


def results(release, made):
    """Return what the release's program gives, in the types of JSON."""
    values = release.program.results(made)
    return json.loads(json.dumps(values, default=lambda array: array.tolist()))


def record(release):
    with release.in_project():
        made = release.program.objects()
        parts = {
            "flags": flags(),
            "signatures": signatures(made),
            "classes": {label: names[0] for label, names in classes(made).items()},
            "results": results(release, made),
            "commands": {},
            "effects": {},
        }
    for line in release.command_lines():
        with release.in_project():
            parts["commands"][line], effects = run_command(line)
        if effects["status"] or effects["files"]:
            parts["effects"][line] = effects
    for name, content in parts.items():
        lines = (f"{compact(key)}: {compact(value)}" for key, value in content.items())
        (release.folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def compact(value):
    """Return JSON without spaces, and with ten digits, which is more than any test compares."""
    rounded = json.loads(json.dumps(value), parse_float=lambda text: float(f"{float(text):.10g}"))
    return json.dumps(rounded, separators=(",", ":"))


def store(release, built, sharded):
    """Keep a build's verdicts and tallies, some studies' shards, and the paths of its results."""
    results, stored = built / "results", release.folder / "stored"
    stored.mkdir(exist_ok=True)
    shutil.copy(results / "audit/cells.csv", stored)
    shutil.copy(results / "audit/smith/findings.json", stored)
    shutil.copytree(results / "studies", stored, dirs_exist_ok=True)
    for name in sharded:
        shutil.copytree(results / "shards" / name, stored / name, dirs_exist_ok=True)
    # The workflow's bookkeeping and the pieces of the report are no results.
    internal = ("logs", "receipts", "timings", "parts")
    paths = [path.relative_to(built) for path in sorted(files_under(results))]
    kept = [path for path in paths if path.parts[1] not in internal and path.name[0] != "."]
    (stored / "paths.txt").write_text("".join(f"{path.as_posix()}\n" for path in kept))


if __name__ == "__main__":
    record(Release(int(sys.argv[1])))
    if len(sys.argv) > 2:
        store(Release(int(sys.argv[1])), Path(sys.argv[2]), sys.argv[3:])
