"""Import everything once, and fork for each job. Imports would be a quarter of a build's time.

A fork gets its client's arguments, variables and streams, and dies with it. The server runs no job
itself, so none can leave anything to the next. It ends once its input closes and its forks end.
"""

import gc
import marshal
import multiprocessing
import os
import runpy
import signal
import socket
import sys
import tempfile
from importlib import import_module
from multiprocessing.connection import wait
from pathlib import Path
from typing import Any, NamedTuple

from checkout import SOURCE_FOLDERS
from fork_client import STARTED

FORKS = Path(".snakemake/forks")  # for each client's process number, a file with its fork's
_PRELOADED = (
    *("run_notebook", "matplotlib.pyplot", "matplotlib.backends.backend_svg", "scipy.stats"),
    *("pandas.io.formats.html", "IPython.core.completerlib", "IPython.core.magics"),
    *("lifetest.audit.run", "lifetest.report.parts", "lifetest.report.exhibits.dataset"),
    *("lifetest.model.formulas.written", "lifetest.checks", "lifetest.figures"),
    *(f"lifetest.simulation.kinds.{kind}" for kind in ("palt", "planning", "prediction")),
)


class _Fork(NamedTuple):
    process: Any
    client: socket.socket
    record: Path


def preload() -> None:
    gc.disable()
    for module in _PRELOADED:
        import_module(module)
    gc.freeze()
    gc.enable()


def _source_dates() -> dict[Path, int]:
    files = (file for folder in SOURCE_FOLDERS for file in folder.rglob("*.py"))
    return {file: file.stat().st_ctime_ns for file in files if file.exists()}


def serve(listener: socket.socket) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the jobs and for Snakemake
    dates = _source_dates()
    preload()
    forks: list[_Fork] = []
    doors: list[Any] = [listener, sys.stdin]
    while doors or forks:
        ready = wait([*doors, *(end for f in forks for end in (f.process.sentinel, f.client))])
        for fork in [f for f in forks if f.process.sentinel in ready or f.client in ready]:
            forks.remove(fork)
            _finish(fork, abandoned=fork.client in ready)
        # After an edit, the code in memory is not the code that a receipt would name.
        if sys.stdin in ready or (listener in ready and _source_dates() != dates):
            listener.close()
            doors = []
        elif listener in ready:
            forks += _start(listener.accept()[0], [listener, *(f.client for f in forks)])


def _start(client: socket.socket, others: list[socket.socket]) -> list[_Fork]:
    streams: list[int] = []
    try:
        streams = list(socket.recv_fds(client, 1, 3)[1])
        with client.makefile("rb") as request:
            number, command, variables = marshal.load(request)
        client.sendall(STARTED)
        arguments = command, variables, streams, [client, *others]
        process = multiprocessing.get_context("fork").Process(target=_run, args=arguments)
        process.start()
    except (OSError, EOFError):  # the client has gone, or the system allows no more processes
        client.close()
        return []
    finally:
        for stream in streams:
            os.close(stream)
    (record := FORKS / str(number)).write_text(str(process.pid))
    return [_Fork(process, client, record)]


def _finish(fork: _Fork, abandoned: bool) -> None:
    if abandoned:
        fork.process.kill()
    fork.process.join()
    fork.record.unlink(missing_ok=True)
    status = fork.process.exitcode
    with fork.client:
        try:
            fork.client.sendall(bytes([status if status >= 0 else 128 - status]))  # as a shell
        except OSError:
            return


def _run(
    command: list[str], variables: dict[str, str], streams: list[int], sockets: list[socket.socket]
) -> None:
    for inherited in sockets:
        inherited.close()
    for standard, stream in enumerate(streams):
        os.dup2(stream, standard)
        os.close(stream)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    os.environ.clear()
    os.environ.update(variables)
    tempfile.tempdir = None  # so that the job's TMPDIR is read
    import_module("numpy.random").seed()  # or every fork would share the unseeded stream
    sys.argv = command
    runpy.run_path(command[0], run_name="__main__")


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
