"""The versions of Python and of the packages that jobs run on, as installed and as locked."""

import platform
import re
import sys
import tomllib
from functools import cache
from pathlib import Path

_LOCK, _PROJECT = Path("requirements.lock"), Path("pyproject.toml")


def software() -> dict[str, str]:
    """Development tools and extras are left out, so that adding one reruns nothing."""
    # Installing a package changes its folder, so this is read again only when it may differ.
    watched = (_LOCK, _PROJECT, *map(Path, sys.path))
    return _read(tuple(path.stat().st_ctime_ns for path in watched if path.exists()))


@cache
def _read(_dates: tuple[int, ...]) -> dict[str, str]:
    project = tomllib.loads(_PROJECT.read_text(encoding="utf-8"))["project"]
    pending = project["dependencies"] + project["optional-dependencies"]["workflow"]
    lock = _LOCK.read_text(encoding="utf-8") if _LOCK.exists() else ""
    pins = [(_name(n), v) for n, v in re.findall(r"^([\w.-]+)==([^\s;]+)", lock, re.MULTILINE)]
    installed = _metadata_files()
    found = {"Python": f"{platform.python_version()} on {platform.system()} {platform.machine()}"}
    while pending:
        if (name := _name(pending.pop())) not in found:
            text = installed[name].read_text("utf-8", "replace") if name in installed else ""
            versions = re.findall(r"^Version: (.+)", text, re.MULTILINE)[:1] or ["absent"]
            found[name] = ", ".join(versions + [f"locked {v}" for n, v in pins if n == name])
            needs = re.findall(r"\nRequires-Dist: (.+)", text)
            pending += [need for need in needs if not re.search(r";.*\bextra\b", need)]
    return dict(sorted(found.items()))


def _metadata_files() -> dict[str, Path]:
    """By package, the first on the path. importlib.metadata takes many times as long."""
    found: dict[str, Path] = {}
    for folder in sys.path:
        for info in sorted(Path(folder).glob("*-info")):
            for file in (info / "METADATA", info / "PKG-INFO", info):
                if file.is_file():
                    found.setdefault(_name(info.stem.partition("-")[0]), file)
    return found


def _name(requirement: str) -> str:
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()
