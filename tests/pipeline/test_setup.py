import os
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from helpers import ROOT
from projects import copy_project

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
# Stands in for Python: it makes a venv out of itself, and its pip fails while ./offline exists.
FAKE_PYTHON = """#!/bin/sh
echo "$*" >>calls
case "$2" in
venv) mkdir -p "$4/bin" && cp "$0" "$4/bin/python" ;;
pip) test ! -e offline ;;
esac
"""


def run_with(folder, python_script):
    (python := folder / "fake-python").write_text(python_script)
    python.chmod(0o755)
    environment = os.environ | {"PYTHON": str(python)}
    return subprocess.run([folder / "run", "-n"], env=environment, capture_output=True, text=True)


def test_too_old_a_python_gets_a_clear_message(tmp_path):
    result = run_with(
        copy_project(tmp_path), '#!/bin/sh\n[ "$1" = --version ] && echo Python 3.9.2\n'
    )
    assert result.returncode == 1
    assert "needs Python 3.11 or newer, but found Python 3.9.2" in result.stderr


def test_an_interrupted_set_up_is_repaired_and_a_finished_one_kept(tmp_path):
    folder = copy_project(tmp_path / "a clone")
    (folder / "offline").touch()
    assert run_with(folder, FAKE_PYTHON).returncode != 0
    (folder / "offline").unlink()
    for _ in range(2):
        assert run_with(folder, FAKE_PYTHON).returncode == 0
    calls = (folder / "calls").read_text()
    assert (calls.count("-m venv"), calls.count("-m snakemake")) == (2, 2)


def test_the_lock_file_satisfies_pyproject():
    text = (ROOT / "requirements.lock").read_text()
    locked = dict(re.findall(r"^([\w.-]+)==([^\s;]+)", text, re.MULTILINE))
    assert len(locked) == len(text.splitlines()) and "://" not in text
    for wanted in map(Requirement, PROJECT["dependencies"] + EXTRAS["workflow"] + EXTRAS["dev"]):
        assert locked[canonicalize_name(wanted.name)] in wanted.specifier


def test_the_conda_environment_matches_pyproject():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    conda_names = {
        "matplotlib-base": "matplotlib",
        "snakemake-minimal": "snakemake",
        "quarto>": "quarto-cli>",
    }
    listed = {
        re.sub("|".join(conda_names), lambda m: conda_names[m[0]], name)
        for name in conda + pip["pip"]
    }
    needed = {*PROJECT["dependencies"], *EXTRAS["workflow"], *EXTRAS["quarto"]}
    assert listed == needed | {f"python{PROJECT['requires-python']}", "pip", "--editable ."}


def test_the_wheel_runs_by_itself_without_the_workflow_stack(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    code = (
        "import sys; sys.path.insert(0, 'site');"
        "sys.modules.update(dict.fromkeys(['snakemake', 'papermill', 'jinja2', 'IPython']));"
        "import lifetest; assert 'site' in lifetest.__file__;"
        "[getattr(lifetest, name) for name in lifetest.__all__];"
        "print(lifetest.fit([1, 2, 6], 'exponential').distribution.scale)"
    )
    output = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert float(output.stdout) == pytest.approx(3), output.stderr
