"""Results follow the content of what made them, whatever the dates say."""

import hashlib
import json
import os
import shutil
import time
from pathlib import Path

import pytest

import dependencies
import receipts
from projects import build, planned, read_until, rewrite, start_build

LONG_AGO = 1e9
OWN = "results/studies/own/summary.csv"
PARTS = {"Writing the report's parts", "Rendering the report"}
REPORT = PARTS | {"Rendering the executed notebooks"}
AUDIT = {"Audit of the smith paper", "Collecting the verdicts"}
SMITH = {"Study smith", "Synthetic copies of smith"}
EVERYTHING = REPORT | AUDIT | SMITH | {"Study own", "Data set pumps"}


def test_dates_comments_and_development_tools_rerun_nothing(tiny):
    rewrite(tiny / "config/config.yaml", "seed: 1", "# mine\nseed: 01")
    rewrite(tiny / "requirements.lock", "ruff==0", "ruff==9")
    rewrite(tiny / "src/lifetest/errors.py", '"""', '# A comment.\n\n"""A docstring. ')
    (tiny / "results/data/pumps/.DS_Store").touch()
    # Sources end up newer than results, and each result newer than those made from it.
    for age, path in enumerate(sorted(tiny.rglob("*"), key=os.path.getmtime)):
        os.utime(path, (time.time() - age,) * 2)
    assert "Nothing to be done" in build(tiny)


@pytest.mark.parametrize(
    ("file", "old", "new", "jobs"),
    [
        ("config/studies/smith.yaml", "units: 10", "units: 11", SMITH | AUDIT | REPORT),
        ("data/published/smith.csv", "9.0", "8.0", AUDIT | REPORT),
        ("config/papers/smith.yaml", "Nine", "Five", AUDIT | REPORT),
        ("notebooks/data.ipynb", "A data set", "A DATA set", {"Data set pumps"} | REPORT),
        ("reports/index.qmd", "Data sets", "DATA sets", {"Rendering the report"}),
        ("requirements.lock", "numpy==2", "numpy==1", EVERYTHING),
        ("config/config.yaml", "ls: 1", "ls: 2", {"Synthetic copies of smith"} | AUDIT | REPORT),
        ("results/audit/smith/cells.csv", "differs", "agrees ", AUDIT | REPORT),
    ],
    ids=lambda value: value if "/" in value else "",
)
def test_an_older_file_of_the_same_size_reruns_what_depends_on_it(tiny, file, old, new, jobs):
    rewrite(tiny / file, old, new, LONG_AGO)
    assert planned(tiny) == jobs


def test_one_target_follows_what_is_upstream_of_it(tiny):
    rewrite(tiny / "results/studies/smith/tallies.json", '"seed": 1', '"seed": 2')
    assert planned(tiny, "results/audit/cells.csv") == {"Study smith"} | AUDIT


def test_an_installed_version_counts_though_the_lock_is_the_same(tiny, tmp_path, monkeypatch):
    (info := tmp_path / "site/pydantic_core-0.1.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Name: pydantic_core\nVersion: 0.1\n")
    monkeypatch.setenv("PYTHONPATH", str(info.parent))
    assert planned(tiny) == EVERYTHING


def test_provenance_follows_a_large_data_file_dated_in_the_future(tiny):
    data, estimates = tiny / "data/raw/pumps.csv", tiny / "results/data/pumps/estimates.csv"
    before = estimates.read_bytes()
    rewrite(data, "11.5", "91.5", time.time() + 86400)
    assert "Out of date: data/raw/pumps.csv changed" in build(tiny, "results/data/pumps")
    assert estimates.read_bytes() != before
    assert planned(tiny) == REPORT
    build(tiny, "results/parts")
    checksums = (tiny / "results/parts/checksums.csv").read_text()
    assert hashlib.sha256(data.read_bytes()).hexdigest() in checksums


def test_jobs_run_the_checkouts_code_and_not_its_old_bytecode(tiny):
    synthetic = "results/synthetic/smith.json"
    code = tiny / "src/lifetest/base/files.py"
    for cached in code.parent.glob("__pycache__/files.*"):
        cached.unlink()
    build(tiny, "-n")  # leaves ordinary bytecode
    rewrite(code, 'False) + "\\n"', 'False) + "\\t"')
    build(tiny, synthetic)
    assert (tiny / synthetic).read_text().endswith("\t")


def test_results_without_receipts_are_made_again_and_cannot_be_touched_into_place(tiny):
    shutil.rmtree(tiny / "results/receipts/study")
    refusal = build(tiny, "--touch", succeeds=False)
    assert "--touch" in refusal and "by_content.py" not in refusal
    assert planned(tiny, OWN) == {"Study own"}


def test_an_old_result_does_not_stand_in_for_a_job_that_lacks_an_input(tiny):
    output = build(tiny, "--allowed-rules", "all", "render", succeeds=False)
    assert "cannot be brought up to date" in output


@pytest.mark.parametrize("undone", [False, True], ids=["kept", "undone"])
def test_an_edit_while_a_job_runs_fails_that_job(tiny, undone):
    study = tiny / "config/studies/own.yaml"
    process = start_build(tiny, OWN, "--force")
    read_until(process, "Study own")
    rewrite(study, "units: 10", "units: 20")
    if undone:
        rewrite(study, "units: 20", "units: 10")
    assert "own.yaml changed while the build was running" in process.communicate()[0]
    assert process.returncode != 0 and not (tiny / OWN).exists()


def test_an_edit_after_the_last_job_that_reads_the_file_fails_the_build(tiny):
    process = start_build(tiny, OWN, "results/data/pumps", "--forcerun", "study")
    read_until(process, "Study own")
    rewrite(tiny / "data/raw/pumps.csv", "11.5", "91.5")
    assert "pumps.csv changed while the build was running" in process.communicate()[0]
    assert process.returncode != 0 and (tiny / OWN).exists()


def test_removed_inputs_take_their_results_and_nothing_else(tiny):
    for name in ("studies/own", "data/pumps"):
        (tiny / f"config/{name}.yaml").unlink()
    (tiny / "data/published/smith.csv").unlink()
    mine = ["results/data/pumps/notes.txt", "results/studies/mine/summary.csv"]
    for name in mine:
        (tiny / name).parent.mkdir(exist_ok=True)
        (tiny / name).write_text("mine")
    rewrite(tiny / OWN, "scenario", "my notes")

    def files():
        return {
            str(p.relative_to(tiny))
            for p in tiny.glob("results/**/*")
            if p.is_file() and p.stem != "code"
        }

    before = files()
    assert f"No rule to produce {OWN}" in build(tiny, "-n", OWN, succeeds=False)
    assert files() == before
    output = build(tiny, "results/studies/smith/summary.csv")
    assert "Removed the results of the study own" in output and f"Kept {OWN}" in output
    of_the_study = {f for f in before if "smith" in f and ("stud" in f or "synthetic" in f)}
    assert files() == {*mine, OWN} | of_the_study - {"results/notebooks/studies/smith.html"}
    assert not (tiny / "results/audit").exists()


def test_a_receipt_cannot_remove_a_file_outside_results(tiny, monkeypatch):
    monkeypatch.chdir(tiny)
    receipt = json.loads((path := Path("results/receipts/study/own.json")).read_text())
    path.write_text(json.dumps(receipt | {"traces": ["run", "results/../Snakefile"]}))
    receipts.remove_orphans({"study": ["smith"]})
    assert Path("run").exists() and Path("Snakefile").exists() and not Path(OWN).exists()


@pytest.mark.parametrize(
    "line", ["from lifetest import fit", "import lifetest as lt", "from .estimation import methods"]
)
def test_every_way_of_importing_is_followed(tiny, monkeypatch, line):
    monkeypatch.chdir(tiny)
    Path("src/lifetest/mine.py").write_text(f"def main():\n    {line}\n")
    for function in (dependencies._imported, dependencies._files):
        function.cache_clear()
    assert "src/lifetest/estimation/location_scale/newton.py" in dependencies.code_of(
        "src/lifetest/mine.py"
    )
