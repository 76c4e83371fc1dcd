import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import nbformat
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from helpers import ROOT
from install_quarto import VERSION as QUARTO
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


def run_with(folder, python_script, arguments=("-n",), **variables):
    (python := folder / "fake-python").write_text(python_script)
    python.chmod(0o755)
    cache = folder.parent / "cache"
    environment = os.environ | {"PYTHON": str(python), "XDG_CACHE_HOME": str(cache), **variables}
    command = [folder / "run", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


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


def fake_version(folder, name, minor):
    """FAKE_PYTHON, which answers a question about its version as Python 3.minor would."""
    ask = f"exec '{sys.executable}' -c \"import sys; sys.version_info = (3, {minor}); $2\""
    (python := folder / name).write_text(
        FAKE_PYTHON.replace('"$*"', f'"3.{minor} $*"').replace(
            "pip)", f'*version_info*) {ask} ;;\n"") echo Python 3.{minor} ;;\npip)'
        )
    )
    python.chmod(0o755)
    return python


def test_a_python_with_wheels_is_preferred_and_one_without_explained(tmp_path):
    folder = copy_project(tmp_path / "a clone")
    (tools := tmp_path / "bin").mkdir()
    for name in ("dirname", "cat", "cksum", "rm", "mkdir", "cp"):
        (tools / name).symlink_to(shutil.which(name))
    (folder / "offline").touch()

    def set_up():
        environment = {"PATH": str(tools)}
        errors = subprocess.run([folder / "run"], env=environment, capture_output=True).stderr
        return re.findall(r"(\S+) -m venv", (folder / "calls").read_text())[-1], errors.decode()

    fake_version(tools, "python3", 14)
    version, errors = set_up()
    assert version == "3.14" and "no wheel for Python 3.14" in errors
    fake_version(tools, "python3.12", 12)
    version, errors = set_up()
    assert version == "3.12" and "no wheel" not in errors


def test_a_replaced_editable_install_is_restored_without_a_new_environment(tmp_path):
    folder = copy_project(tmp_path / "a clone")
    assert run_with(folder, FAKE_PYTHON).returncode == 0
    # From here on a real environment answers which lifetest it has.
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "real"], check=True)
    site = next(tmp_path.glob("real/lib/*/site-packages"))
    asks = f'[ "$1" != -I ] || exec "{tmp_path}/real/bin/python" "$@"\ncase'
    (folder / ".venv/bin/python").write_text(FAKE_PYTHON.replace("case", asks))
    for source, repairs in ((folder, 0), (ROOT, 1)):
        (site / "lifetest.pth").write_text(str(source / "src"))
        assert run_with(folder, FAKE_PYTHON).returncode == 0
        calls = (folder / "calls").read_text()
        assert calls.count("-m venv") == 1
        assert len(re.findall("-m pip.*--editable .$", calls, re.MULTILINE)) == repairs


def test_snakemake_gets_a_python_whose_path_needs_no_quotes(tmp_path):
    folder = copy_project(tmp_path / "a clone")
    assert run_with(folder, FAKE_PYTHON.replace('"$*"', '"$0|$*"')).returncode == 0
    python, arguments = (folder / "calls").read_text().splitlines()[-1].split("|")
    assert arguments == "-m snakemake -n" and " " not in python
    assert (folder / ".venv/bin/python").samefile(python)


def test_without_quarto_the_build_says_so_and_goes_on(tmp_path):
    folder = copy_project(tmp_path / "a clone")
    script = FAKE_PYTHON.replace("case", 'case "$1" in *install_quarto.py) exit 1 ;; esac\ncase')
    result = run_with(folder, script, PATH=os.defpath)
    assert result.returncode == 0 and "the report falls back on pandoc" in result.stderr
    assert "-m snakemake" in (folder / "calls").read_text()


def test_a_plain_run_prints_the_reports_path_and_others_pass_their_arguments_on(tiny):
    real = f'[ "$2" != snakemake ] || exec "{sys.executable}" "$@"\ncase'
    script = FAKE_PYTHON.replace("case", real)

    def output(*arguments):
        result = run_with(tiny, script, arguments)
        assert result.returncode == 0, result.stderr
        return result.stdout

    assert output().startswith(f"Report: {tiny}/results/report/index.html (rendered by pandoc")
    assert re.fullmatch(r"digraph .*\}\s*", output("--rulegraph"), re.DOTALL)
    (tiny / "mine.yaml").write_text("seed: 7")
    notebook = "results/notebooks/studies/smith.ipynb"
    assert "Report" not in output("quick", "--configfile", "mine.yaml", "--", notebook)
    given = nbformat.read(tiny / notebook, 4).metadata.papermill.parameters
    assert (given.seed, given.auditor_trials) == (7, 2)


def test_the_lock_file_satisfies_pyproject():
    text = (ROOT / "requirements.lock").read_text()
    locked = dict(re.findall(r"^([\w.-]+)==([^\s;]+)", text, re.MULTILINE))
    assert len(locked) == len(text.splitlines()) and "://" not in text
    extras = [name for extra in ("workflow", "dev", "conda") for name in EXTRAS[extra]]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras):
        assert locked[canonicalize_name(wanted.name)] in wanted.specifier


def test_the_conda_environment_matches_pyproject():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    assert environment["channels"] == ["conda-forge", "nodefaults"]
    *conda, pip = environment["dependencies"]
    listed = {name.replace("matplotlib-base", "matplotlib") for name in conda + pip["pip"]}
    needed = {*PROJECT["dependencies"], *EXTRAS["workflow"], *EXTRAS["lab"]}
    least = re.search(r'min_version\("(.*)"\)', (ROOT / "Snakefile").read_text())[1]
    assert f"snakemake>={least},<10" in needed
    tools = {f"python{PROJECT['requires-python']},<3.14", f"quarto={QUARTO}", "pip", "--editable ."}
    assert listed == needed | tools


def test_the_wheel_runs_by_itself_without_the_workflow_stack(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    code = (
        "import sys; sys.path.insert(0, 'site');"
        "sys.modules.update(dict.fromkeys(['snakemake', 'papermill', 'pypandoc', 'IPython']));"
        "import lifetest; assert 'site' in lifetest.__file__;"
        "[getattr(lifetest, name) for name in lifetest.__all__];"
        "print(lifetest.fit([1, 2, 6], 'exponential').distribution.scale)"
    )
    output = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert float(output.stdout) == pytest.approx(3), output.stderr
