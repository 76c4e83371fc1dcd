"""Find the report's renderer and sources, and the commit that it is made from."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from checkout import ROOT
from lifetest.errors import LifetestError

SOURCES = ROOT / "reports"
_LEFT_BY_QUARTO = ("_output", "_freeze", "site_libs", "index_files")


def find_quarto() -> str | None:
    """Look first beside the interpreter, where the set-up puts it, and then on PATH."""
    folders = [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
    return shutil.which("quarto", path=os.pathsep.join(folders))


def choose_renderer(wanted: str) -> str:
    if wanted == "quarto" and not find_quarto():
        raise LifetestError("renderer is 'quarto', but no quarto command was found")
    return wanted if wanted != "auto" else "quarto" if find_quarto() else "pandoc"


def renderer_version(renderer: str) -> str:
    """Ask Quarto for its version. That of pandoc is stamped with the other packages'."""
    if renderer != "quarto":
        return ""
    command = [find_quarto() or "quarto", "--version"]
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


def report_sources() -> list[Path]:
    """List the files in reports/, but for what editors and Quarto, run by hand, leave there."""
    files = (path.relative_to(SOURCES) for path in SOURCES.rglob("*") if path.is_file())
    return sorted(
        SOURCES / file
        for file in files
        if file.parts[0] not in _LEFT_BY_QUARTO
        and not (file.with_suffix("") == Path("index") and file.suffix != ".qmd")
        and not any(part.startswith((".", "#")) or part.endswith("~") for part in file.parts)
    )


def describe_commit() -> str:
    command = ["git", "-C", str(ROOT), "describe", "--always", "--abbrev=12"]
    command += ["--dirty= with uncommitted changes"]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown (not a git checkout)"
