"""Snakemake's side of the fork server: start it, end it, and measure its forks as their jobs."""

# mypy: disable-error-code="import-untyped"

import os
import shutil
import socket
import subprocess
import sys
from contextlib import suppress
from typing import Any

import psutil

from fork_client import VARIABLE
from fork_server import FORKS

# With fewer jobs, the server would import more than they do.
FEWEST_JOBS = 6
# Snakemake gives these to a job of one thread. The libraries read them only as they load.
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMEXPR_NUM_THREADS")


def start_server() -> subprocess.Popen[bytes] | None:
    """None where jobs are to start afresh. The system libraries of macOS do not survive a fork."""
    if sys.platform != "linux" or os.environ.get("LIFETEST_NO_FORKS"):
        return None
    shutil.rmtree(FORKS, ignore_errors=True)
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            FORKS.mkdir(mode=0o700, parents=True)
            listener.bind(address := str(FORKS / "socket"))
        except OSError:  # a file system without sockets
            return None
        listener.listen()
        os.environ[VARIABLE] = address
        return subprocess.Popen(
            [sys.executable, "workflow/scripts/fork_server.py", str(listener.fileno())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,  # a job started afresh meets the same error, and shows it
            pass_fds=[listener.fileno()],
            env=os.environ | dict.fromkeys(_THREADS, "1"),
        )


def stop_server(server: subprocess.Popen[bytes]) -> None:
    os.environ.pop(VARIABLE)
    server.communicate()
    shutil.rmtree(FORKS, ignore_errors=True)


class JobProcess(psutil.Process):
    """A job's shell, which counts the job's fork among its children."""

    def children(self, recursive: bool = False) -> list[Any]:
        found: list[Any] = super().children(recursive)
        for client in [self, *found]:
            with suppress(OSError, ValueError, psutil.Error):
                fork = psutil.Process(int((FORKS / str(client.pid)).read_text()))
                found += [fork, *fork.children(recursive)]
        return found
