"""Copies of the project in temporary folders, and the examples in its docs."""

import os
import re
import shutil
import signal
import subprocess
import sys

import pytest

from helpers import ROOT

MINIATURE = ("--config", "scale=0.001", "auditor_trials=1")
RENDERING = {"Rendering the report", "Setting the PDF"}
REPORT = RENDERING | {"Rendering the executed notebooks", "Writing the report's parts"}


def copy_project(folder):
    ignored = shutil.ignore_patterns("__pycache__", ".quarto", "_output")
    for name in ("config", "data", "notebooks", "papers", "profiles", "reports", "src", "workflow"):
        shutil.copytree(ROOT / name, folder / name, ignore=ignored)
    for name in ("Snakefile", "run", "pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / name, folder)
    return folder


def heed_ctrl_c():
    """For a child, since tests that a shell runs in the background ignore it."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def start_build(folder, *arguments):
    """Start a build in the tests' own environment, where another lifetest is installed."""
    return subprocess.Popen(
        [sys.executable, "-m", "snakemake", "--cores", "2", *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": ""},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        preexec_fn=heed_ctrl_c,
    )


def build(folder, *arguments, succeeds=True):
    process = start_build(folder, *arguments)
    output = process.communicate(timeout=1500)[0]
    assert (process.returncode == 0) == succeeds, output[-4000:]
    return output


def read_until(process, text):
    for line in process.stdout:
        if text in line:
            return
    pytest.fail(f"the build never printed {text!r}")


def fenced_blocks(page):
    """(file name or "", language, text); a comment above a block names it as a file."""
    pattern = r"(?:<!-- file: (\S+) -->\n)?^```(\w+)\n(.*?)^```"
    return re.findall(pattern, page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def write_example_files(page, folder):
    for name, _, text in fenced_blocks(page):
        if name:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")


def planned(folder, *arguments):
    """The jobs that a build would run."""
    jobs = re.findall(r"^Job \d+: (.*)$", build(folder, "-n", *arguments), re.MULTILINE)
    return {job.partition(" with ")[0] for job in jobs}


_STUDY = """kind: estimation
family: exponential
truth: {scale: 1}
replications: 200
units: 10
"""
_PAPER = """findings:
  - id: mean
    title: The mean is too large
    place: Table 1.
    cells: [{column: Mean}]
    printed: Nine.
    ours: "{{ cell('1', 'n = 10', 'Mean').recomputed | f }}"
    evidence: It lies outside the range.
    conclusion: None changes.
    requires: differs == 1
"""
TINY_FILES = {
    "config/config.yaml": "seed: 1\nscale: 1\nauditor_trials: 1\nrenderer: pandoc\n",
    "config/studies/own.yaml": _STUDY,
    "config/studies/smith.yaml": f"{_STUDY}paper_replications: 100\n",
    "config/papers/smith.yaml": _PAPER,
    "config/data/pumps.yaml": "file: data/raw/pumps.csv\n",
    "data/published/smith.csv": "table,row,column,published,measure\n1,n = 10,Mean,9.0,mean\n",
    # Padded beyond the size up to which Snakemake takes checksums.
    "data/raw/pumps.csv": "time,remark\n" + "".join(f"{t}.5,{'x' * 90_000}\n" for t in range(12)),
}


def write_tiny_inputs(folder):
    """A study, a data set, and a paper with a study of its own."""
    for name in ("config", "data", "papers"):
        shutil.rmtree(folder / name, ignore_errors=True)
    for name, text in TINY_FILES.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def rewrite(path, old, new, date=None):
    """Change a file behind its date's back: it keeps that date, or takes the one given."""
    text, before = path.read_text(encoding="utf-8"), path.stat().st_mtime
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    os.utime(path, (date or before,) * 2)
