"""A job must not be able to tell a fork from a fresh start, nor outlive its shell."""

import json
import os
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest

from projects import copy_project

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")

PROBE = """
import json, os, sys, tempfile, time
seen = dict(pid=os.getpid(), parent=os.getppid(), loaded="pandas" in sys.modules)
import numpy, lifetest
seen |= dict(arguments=sys.argv[1:], mine=os.environ.get("MINE"), temporary=tempfile.gettempdir())
seen |= dict(random=numpy.random.random(), marked=hasattr(lifetest, "mark"))
lifetest.mark = True
print(json.dumps(seen), flush=True)
exec(os.environ.get("THEN", ""))
"""


def start_server(folder):
    copy_project(folder)
    (folder / "workflow/scripts/probe.py").write_text(PROBE)
    (folder / ".snakemake/forks").mkdir(parents=True)
    with socket.socket(socket.AF_UNIX) as listener, pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        listener.bind("socket")
        listener.listen()
        command = [sys.executable, "workflow/scripts/fork_server.py", str(listener.fileno())]
        server = subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()])
    server.folder = folder
    return server


def start_job(server, *arguments, **variables):
    job = subprocess.Popen(
        [sys.executable, "-S", "workflow/scripts/fork_client.py", "probe", *arguments],
        cwd=server.folder,
        env=os.environ | {"LIFETEST_FORK_SERVER": "socket"} | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    return job, json.loads(job.stdout.readline())


def run_job(server, *arguments, **variables):
    job, seen = start_job(server, *arguments, **variables)
    return seen | {"errors": job.communicate()[1], "status": job.returncode}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    server = start_server(tmp_path_factory.mktemp("forks"))
    yield server
    server.communicate()


def test_a_fork_has_its_own_arguments_variables_and_state(server, tmp_path):
    first = run_job(server, "a b", "é" * 40_000, MINE="one", TMPDIR=str(tmp_path))
    second = run_job(server)
    assert first["parent"] == second["parent"] == server.pid and first["loaded"]
    assert first["arguments"] == ["a b", "é" * 40_000]
    assert (first["mine"], second["mine"]) == ("one", None)
    assert first["temporary"] == str(tmp_path) != second["temporary"]
    assert first["random"] != second["random"] and not second["marked"]


@pytest.mark.parametrize(
    ("then", "status", "message"),
    [
        ("", 0, ""),
        ("sys.exit(7)", 7, ""),
        ("sys.exit('Error: mine')", 1, "Error: mine"),
        ("1 / 0", 1, "ZeroDivisionError"),
        ("os.kill(os.getpid(), 9)", 137, ""),
        ("os.kill(os.getpid(), 2); time.sleep(60)", 1, "KeyboardInterrupt"),
    ],
)
def test_a_fork_ends_as_its_job_does(server, then, status, message):
    seen = run_job(server, THEN=then)
    assert (seen["parent"], seen["status"]) == (server.pid, status)
    assert message in seen["errors"] and bool(message) == bool(seen["errors"])


def test_a_fork_may_start_processes_of_its_own(server):
    then = "from lifetest.simulation.run import workers\n"
    then += "with workers(2) as pool: sys.exit(pool.submit(abs, -5).result())"
    assert run_job(server, THEN=f"if __name__ == '__main__': exec({then!r})")["status"] == 5


def test_a_fork_is_measured_as_its_job_and_dies_with_it(server, monkeypatch):
    monkeypatch.syspath_prepend(server.folder / "workflow/scripts")
    monkeypatch.chdir(server.folder)
    from forks import JobProcess

    job, seen = start_job(server, THEN="time.sleep(600)")
    run_job(server)  # by its end, the server has recorded the first
    assert [child.pid for child in JobProcess(job.pid).children(True)] == [seen["pid"]]
    job.send_signal(signal.SIGKILL)
    job.communicate(timeout=60)  # which waits for the fork's copies of the streams to close
    run_job(server)
    assert not psutil.pid_exists(seen["pid"])


def test_after_an_edit_jobs_start_afresh_and_running_ones_finish(tmp_path):
    server = start_server(tmp_path)
    running, seen = start_job(server, THEN="while not os.path.exists('go'): time.sleep(0.01)")
    time.sleep(0.05)  # file dates are coarse
    (tmp_path / "src/lifetest/errors.py").touch()
    later = run_job(server, "x")
    assert seen["loaded"] and not later["loaded"]
    assert (later["arguments"], later["status"]) == (["x"], 0)
    (tmp_path / "go").touch()
    running.communicate()
    server.communicate()
    assert running.returncode == server.returncode == 0


def test_a_job_fails_if_the_server_is_killed_and_the_next_starts_afresh(tmp_path):
    server = start_server(tmp_path)
    running, _ = start_job(server, THEN="while not os.path.exists('go'): time.sleep(0.01)")
    server.kill()
    server.communicate()
    (tmp_path / "go").touch()
    assert "run the build again" in running.communicate()[1] and running.returncode == 1
    assert not run_job(server)["loaded"]
