import os
import shutil
import signal
import time

import nbformat
import pytest

from projects import build, copy_project, read_until, start_build

STUDY = "kind: estimation\nfamily: weibull\ntruth: {shape: 2, scale: 1}\nreplications: 3e4\nunits: "
TABLES = [f"results/studies/{name}/summary.csv" for name in "abcd"]


def small_project(folder):
    copy_project(folder)
    for name in ("config/studies", "config/data", "papers"):
        shutil.rmtree(folder / name)
        (folder / name).mkdir()
    for units, name in enumerate("abcd", 10):
        (folder / f"config/studies/{name}.yaml").write_text(f"{STUDY}{units}\n")
    return folder


def tables(folder):
    return [(folder / table).read_bytes() for table in TABLES]


@pytest.fixture
def project(tmp_path):
    return small_project(tmp_path)


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    folder = small_project(tmp_path_factory.mktemp("reference"))
    build(folder)
    return folder


def test_shards_and_cores_give_the_same_bytes(project, reference):
    output = build(project, *TABLES, "--cores", "1", "--config", "shards=3")
    assert output.count("Simulating a, shard") == 3
    assert tables(project) == tables(reference)


def test_forked_jobs_give_the_same_bytes_as_fresh_ones(project, reference, monkeypatch):
    monkeypatch.setenv("LIFETEST_NO_FORKS", "1")
    build(project, *TABLES, "--config", "shards=2")
    assert tables(project) == tables(reference)


@pytest.mark.parametrize("kill", [os.killpg, os.kill], ids=["everything", "only snakemake"])
@pytest.mark.parametrize("targets", [TABLES, []], ids=["few jobs", "enough to fork"])
def test_a_killed_build_resumes_without_an_unlock(project, reference, kill, targets):
    process = start_build(project, *targets, "--cores", "1")
    read_until(process, "Finished jobid")
    read_until(process, "Study ")
    time.sleep(0.5)
    kill(process.pid, signal.SIGKILL)
    process.wait()
    first = min((project / t for t in TABLES if (project / t).exists()), key=os.path.getmtime)
    written = first.stat().st_mtime_ns
    assert list((project / ".snakemake/locks").iterdir())
    build(project, *TABLES)
    assert tables(project) == tables(reference)
    assert first.stat().st_mtime_ns == written
    assert not list(project.rglob(".partial-*"))


@pytest.mark.parametrize("no_forks", ["", "1"])
def test_ctrl_c_says_how_to_resume(project, monkeypatch, no_forks):
    monkeypatch.setenv("LIFETEST_PROGRESS", "1")
    monkeypatch.setenv("LIFETEST_NO_FORKS", no_forks)
    (project / "config/studies/a.yaml").write_text(STUDY.replace("3e4", "1e8") + "500\n")
    process = start_build(project, "--config", "shards=1")
    read_until(process, "[3/")  # the other three studies
    os.killpg(process.pid, signal.SIGINT)
    shown = process.communicate(timeout=100)[0]
    assert process.returncode != 0 and "Interrupted. Run the build again" in shown
    assert "Traceback" not in shown and "KeyboardInterrupt" not in shown


def test_a_running_build_is_never_unlocked(project):
    process = start_build(project, TABLES[0])
    read_until(process, "Study ")
    process.send_signal(signal.SIGSTOP)
    try:
        assert "another build is running" in build(project, TABLES[0], succeeds=False)
        assert list((project / ".snakemake/locks").iterdir())
    finally:
        process.send_signal(signal.SIGCONT)
    process.communicate()
    assert process.returncode == 0


def change_notebook(project, old, new):
    notebook = nbformat.read(path := project / "notebooks/study.ipynb", 4)
    for cell in notebook.cells:
        cell.source = cell.source.replace(old, new)
    nbformat.write(notebook, path)


def test_a_failing_notebook_names_its_study_cell_and_log(project):
    change_notebook(project, "summary = summarise(study, tallies)", "1 / 0")
    output = build(project, TABLES[1], succeeds=False)
    assert "failed for b in cell In [5]: ZeroDivisionError" in output
    assert "Log: results/logs/studies/b.log" in output
    assert "1 / 0" in (project / "results/logs/studies/b.log").read_text()
    assert not (project / "results/notebooks/studies/b.ipynb").exists()


def test_a_misspelled_parameter_is_an_error(project):
    change_notebook(project, "seed = 1", "sead = 1")
    assert "'seed'. Did you mean 'sead'?" in build(project, TABLES[0], succeeds=False)


def test_a_quarto_that_fails_is_not_replaced_by_pandoc(reference, tmp_path, monkeypatch):
    (quarto := tmp_path / "quarto").write_text("#!/bin/sh\necho out of order >&2\nexit 1\n")
    quarto.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    output = build(reference, "--forcerun", "render", succeeds=False)
    assert "Quarto failed" in output and "out of order" in output
    assert not (reference / "results/report/index.html").exists()


@pytest.mark.parametrize("fault", ["@tbl-absent", "![](absent.png)"])
def test_an_unresolved_reference_or_image_is_an_error(reference, fault):
    page = reference / "reports/index.qmd"
    original = page.read_text(encoding="utf-8")
    page.write_text(f"{original}\n{fault}\n", encoding="utf-8")
    try:
        assert "unresolved" in build(reference, "--config", "renderer=pandoc", succeeds=False)
    finally:
        page.write_text(original, encoding="utf-8")


def test_markup_that_is_beyond_typst_costs_only_the_pdf(reference):
    page = reference / "reports/index.qmd"
    original = page.read_text(encoding="utf-8")
    page.write_text(f"{original}\n`#nonsense()`{{=typst}}\n", encoding="utf-8")
    try:
        assert "The PDF could not be set" in build(reference, "--config", "renderer=pandoc")
    finally:
        page.write_text(original, encoding="utf-8")
    assert "nonsense" in (reference / "results/logs/render.log").read_text()
    assert "Rendered by" in (reference / "results/report/index.html").read_text(encoding="utf-8")
