"""Keep two builds out of one folder, by locks that end with their processes."""

import fcntl
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from lifetest.errors import LifetestError

_RESULTS = Path("results")


def _open(name: str) -> int:
    _RESULTS.mkdir(exist_ok=True)
    return os.open(_RESULTS / f".{name}.lock", os.O_RDWR | os.O_CREAT, 0o666)


@cache
def claim_build() -> None:
    """Hold the build lock until this process ends, and clear what a killed build left."""
    build, jobs = _open("build"), _open("jobs")
    try:
        fcntl.flock(build, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise LifetestError("another build is running in this folder; wait for it to end") from None
    except OSError:
        print("Warning: this file system has no locks; run one build at a time.", file=sys.stderr)
        return
    try:
        fcntl.flock(jobs, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        print("Waiting for the last jobs of a killed build to end.", file=sys.stderr)
        fcntl.flock(jobs, fcntl.LOCK_EX)
    os.close(jobs)
    for partial in _RESULTS.rglob(".partial-*"):
        partial.unlink()


def join_build() -> None:
    """Mark this process as a job until it ends, so that no later build overlaps it."""
    with suppress(OSError):
        fcntl.flock(_open("jobs"), fcntl.LOCK_SH)
