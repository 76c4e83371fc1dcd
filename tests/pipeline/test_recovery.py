import os
import shutil
import signal
import time

import nbformat
import psutil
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
    build(folder, *TABLES)
    return folder


def test_shards_and_cores_give_the_same_bytes(project, reference):
    output = build(project, *TABLES, "--cores", "1", "--config", "shards=3")
    assert output.count("Simulating a, shard") == 3
    assert tables(project) == tables(reference)


@pytest.mark.parametrize("kill", [os.killpg, os.kill], ids=["everything", "only snakemake"])
def test_a_killed_build_resumes_without_an_unlock(project, reference, kill):
    process = start_build(project, *TABLES, "--cores", "1")
    read_until(process, "Finished jobid")
    read_until(process, "Study ")
    time.sleep(2)
    kill(process.pid, signal.SIGKILL)
    process.wait()
    first = min((project / t for t in TABLES if (project / t).exists()), key=os.path.getmtime)
    written = first.stat().st_mtime_ns
    build(project, *TABLES)
    assert tables(project) == tables(reference)
    assert first.stat().st_mtime_ns == written
    assert not list(project.rglob(".partial-*"))


def test_ctrl_c_ends_a_job_and_its_kernel(project):
    (project / "config/studies/a.yaml").write_text(STUDY.replace("3e4", "1e8") + "500\n")
    change_notebook(project, "tallies = merge", "Path('started').touch()\ntallies = merge")
    process = start_build(project, TABLES[0], "--config", "shards=1")
    while not (project / "started").exists():
        assert process.poll() is None
        time.sleep(0.1)
    descendants = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGINT)
    process.communicate(timeout=100)  # which also waits for the kernel, as it shares the pipe
    assert process.returncode != 0 and not (project / TABLES[0]).exists()
    running = psutil.wait_procs(descendants, timeout=10)[1]
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in running)


def test_a_running_build_is_never_unlocked(project):
    process = start_build(project, TABLES[0])
    read_until(process, "Study ")
    process.send_signal(signal.SIGSTOP)
    try:
        assert "another build is running" in build(project, TABLES[0], succeeds=False)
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


def test_a_kernel_that_dies_fails_its_job(project):
    change_notebook(project, "summary = summarise(study, tallies)", "import os; os._exit(1)")
    assert "failed for b: its kernel died" in build(project, TABLES[1], succeeds=False)


def test_a_users_own_kernel_of_the_same_name_plays_no_part(project, reference, monkeypatch):
    (kernel := project / "jupyter/kernels/python3").mkdir(parents=True)
    (kernel / "kernel.json").write_text('{"argv": ["false"], "language": "python"}')
    monkeypatch.setenv("JUPYTER_PATH", str(project / "jupyter"))
    build(project, TABLES[0])
    assert (project / TABLES[0]).read_bytes() == tables(reference)[0]
