"""Make results follow the content of what they are made from, whatever the dates.

Snakemake goes by dates first, and by its records in .snakemake/, which a copy may lack. So a job's
inputs are not its sources but their stamps: small files of checksums, rewritten only when they
differ. Snakemake's own rules do the rest.
"""

import hashlib
import json
import os
import platform
import time
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from checkout import ROOT, SCRIPTS
from dependencies import code_of
from lifetest.base.files import write_text

FOLDER = Path("results/stamps")


class Stamps:
    """This names each job's stamps and, if `update` is set, brings them up to date."""

    def __init__(self, update: bool) -> None:
        self._update = update
        if update:
            _bring_back_future_dates()
            _write(FOLDER / "software", software())
            for script in SCRIPTS.glob("*.py"):
                _hold_date(script)

    def of(
        self,
        job: str,
        script: str,
        settings: object = None,
        files: Iterable[Path] = (),
        code: Iterable[Path] = (),
    ) -> list[str]:
        """Return the stamps of a job that runs `script` with these settings on these files.

        `code` lists further Python files or notebooks that it runs. Their imports are followed.
        """
        files = list(dict.fromkeys(files))
        of_settings, of_code = FOLDER / f"{job}.settings", FOLDER / f"{job}.code"
        if self._update:
            _write(of_settings, {"settings": settings, "files": list(map(_name, files))})
            modules = code_of(SCRIPTS / script, *code)
            _write(of_code, {_name(module): _checksum(module) for module in modules})
            for file in files:
                _write(_stamp_of(file), _checksum(file))
        return list(map(str, [*map(_stamp_of, files), of_settings, of_code, FOLDER / "software"]))


def software() -> dict[str, str]:
    """List the installed and locked versions that a build runs on, without development tools."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pending = project["dependencies"] + project["optional-dependencies"]["workflow"]
    lock = (ROOT / "requirements.lock").read_text(encoding="utf-8").splitlines()
    found = {"python": f"{platform.python_version()} on {platform.system()} {platform.machine()}"}
    while pending:
        needed = Requirement(pending.pop())
        name = canonicalize_name(needed.name)
        if name not in found and (needed.marker is None or needed.marker.evaluate({"extra": ""})):
            found[name] = " ".join(line for line in lock if line.startswith(f"{name}=="))
            with suppress(metadata.PackageNotFoundError):
                package = metadata.distribution(name)
                found[name] += f", installed {package.version}"
                pending += package.requires or []
    return found


def _write(stamp: Path, content: object) -> None:
    text = json.dumps(content, indent=1, sort_keys=True) + "\n"
    if not stamp.exists() or stamp.read_text(encoding="utf-8") != text:
        write_text(stamp, text)


@cache
def _checksum(file: Path) -> str:
    if not file.is_file():
        return "missing"
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@cache
def _name(file: Path) -> str:
    """Name a file so that moving the project changes nothing."""
    path = Path(os.path.normpath(file.absolute()))
    for folder, prefix in ((Path.cwd(), ""), (ROOT, "_checkout/")):
        if path.is_relative_to(folder):
            return prefix + path.relative_to(folder).as_posix()
    return f"_elsewhere{path.as_posix()}"


def _stamp_of(file: Path) -> Path:
    return FOLDER / "files" / f"{_name(file)}.sha256"


def _hold_date(script: Path) -> None:
    """Snakemake judges a rule's script by date alone, so an unchanged one keeps its stamp's."""
    _write(stamp := _stamp_of(script), _checksum(script))
    if script.stat().st_mtime_ns > (date := stamp.stat().st_mtime_ns):
        with suppress(OSError):  # in a checkout that cannot be written, its jobs run again
            os.utime(script, ns=(date, date))


def _bring_back_future_dates() -> None:
    """Date in the past, in their order, any results that would be newer than a new stamp."""
    now = time.time_ns()
    dates = {path: path.lstat().st_mtime_ns for path in Path("results").rglob("*")}
    future = sorted((path for path in dates if dates[path] > now), key=dates.__getitem__)
    for index, path in enumerate(future):
        os.utime(path, ns=(now + 1000 * index,) * 2, follow_symlinks=False)
    time.sleep(0.05 if future else 0)  # the file system's clock is coarser than ours
