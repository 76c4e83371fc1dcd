"""Tell a running build from a dead one.

Snakemake's own lock is a file that outlives a killed process. These are kernel locks, which
do not: whoever gets the build lock knows that any Snakemake lock is stale.
"""

import fcntl
import os
import shutil
import sys
from functools import cache
from pathlib import Path

from lifetest.errors import LifetestError

_STATE = Path(".snakemake")


def _open(name: str) -> int:
    _STATE.mkdir(exist_ok=True)
    return os.open(_STATE / name, os.O_RDWR | os.O_CREAT, 0o666)


@cache
def claim_build() -> None:
    """Hold the build lock until this process ends, and clear what a killed build left."""
    build, jobs = _open("build.lock"), _open("jobs.lock")
    try:
        fcntl.flock(build, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise LifetestError("another build is running in this folder; wait for it to end") from None
    except OSError:
        return  # a file system without locks: leave Snakemake's own lock in charge
    try:
        fcntl.flock(jobs, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        print("Waiting for the last jobs of a killed build to end.", file=sys.stderr)
        fcntl.flock(jobs, fcntl.LOCK_EX)
    os.close(jobs)
    shutil.rmtree(_STATE / "locks", ignore_errors=True)
    for partial in Path("results").rglob(".partial-*"):
        partial.unlink()


def join_build() -> None:
    """Mark this process as a job until it ends, so that no later build overlaps it."""
    try:
        fcntl.flock(_open("jobs.lock"), fcntl.LOCK_SH)
    except OSError:
        return
