"""Which renderer the report gets, and which commit it is made from."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from lifetest.errors import LifetestError


def find_quarto() -> str | None:
    """The `quarto` extra installs beside the interpreter, which need not be on PATH."""
    folders = [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
    return shutil.which("quarto", path=os.pathsep.join(folders))


def choose_renderer(wanted: str) -> str:
    if wanted == "quarto" and not find_quarto():
        raise LifetestError("renderer is 'quarto', but no quarto command was found")
    return wanted if wanted != "auto" else "quarto" if find_quarto() else "pandoc"


def renderer_version(renderer: str) -> str:
    """pandoc comes in a package, whose version is in every receipt."""
    if renderer != "quarto":
        return ""
    command = [find_quarto() or "quarto", "--version"]
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


def describe_commit() -> str:
    command = ["git", "describe", "--always", "--abbrev=12", "--dirty= with uncommitted changes"]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown (not a git checkout)"
