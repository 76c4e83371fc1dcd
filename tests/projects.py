"""Copies of the project in temporary folders, and the examples in its docs."""

import os
import re
import shutil
import subprocess
import sys

from helpers import ROOT

MINIATURE = ("--config", "scale=0.001", "auditor_trials=1")


def copy_project(folder):
    ignored = shutil.ignore_patterns("__pycache__", ".quarto", "_output")
    for name in ("config", "data", "notebooks", "reports", "src", "workflow"):
        shutil.copytree(ROOT / name, folder / name, ignore=ignored)
    for name in ("Snakefile", "run", "pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / name, folder)
    return folder


def start_build(folder, *arguments):
    """As ./run does, but in the tests' own environment and with the copy's own source."""
    options = ["--cores", "2", "--scheduler", "greedy", "--rerun-incomplete"]
    return subprocess.Popen(
        [sys.executable, "-m", "snakemake", *options, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder / "src"), "PYTHONDONTWRITEBYTECODE": ""},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )


def build(folder, *arguments, succeeds=True):
    process = start_build(folder, *arguments)
    output = process.communicate(timeout=1500)[0]
    assert (process.returncode == 0) == succeeds, output[-4000:]
    return output


def fenced_blocks(page):
    """(file name or "", language, text); a comment above a block names it as a file."""
    pattern = r"(?:<!-- file: (\S+) -->\n)?^```(\w+)\n(.*?)^```"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def write_example_files(page, folder):
    for name, _, text in fenced_blocks(page):
        if name:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
