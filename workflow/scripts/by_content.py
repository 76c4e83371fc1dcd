"""Make Snakemake go by the receipts instead of by dates.

Snakemake looks at a file's content only if the file is small and newer than the result, and it
never looks at a result's. No setting changes that, so this module replaces a few of its methods.
It is the only one that does, and it refuses a Snakemake that lacks any of them.
"""

# mypy: disable-error-code="import-untyped"

import logging
import os
import re
import sys
import time
from collections.abc import Callable, Collection, Mapping
from subprocess import Popen
from typing import Any

from snakemake.benchmark import BenchmarkTimer
from snakemake.dag import DAG
from snakemake.exceptions import WorkflowError
from snakemake.io import _IOFile
from snakemake.logging import logger
from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake.settings.enums import RerunTrigger

from forks import FEWEST_JOBS, JobProcess, start_server, stop_server
from freshness import Ledger
from lifetest.errors import LifetestError
from progress import Progress
from receipts import remove_orphans
from unchanged import REPORT, report_line, stamp

_MOST_REASONS = 5


def build_by_content(workflow: Any, names: Mapping[str, Collection[str]], sources: str) -> None:
    """`names` has the values that each wildcard can take in this project. `sources` is the
    checksum of its files before any was read, or empty unless this is a plain ./run."""
    _replace(_IOFile, "is_newer", _never)
    _replace(DAG, "check_output_mtime", _never)
    if not workflow.is_main_process:
        return  # a cluster job, which the main process has chosen and will record
    build = _Build(names, sources)
    logger.addFilter(_without_own_frames)
    if hasattr(JobScheduler, "_schedule_reevalutation"):  # sic; it matters only for speed
        _replace(JobScheduler, "_schedule_reevalutation", _one_timer)
    _replace(BenchmarkTimer, "start", _measure_forks)
    _replace(DAG, "update_needrun", build.plan)
    _replace(DAG, "register_running", build.start)
    _replace(DAG, "check_and_touch_output", build.finish)
    _replace(type(workflow), "execute", build.execute)


def _replace(owner: type, name: str, method: Callable[..., Any]) -> None:
    """`method` gets the instance, then the method that it replaces, then the arguments."""
    if not hasattr(owner, name):
        raise LifetestError(
            f"this Snakemake has no {owner.__name__}.{name}, so results cannot be kept up to "
            "date; install the version in requirements.lock"
        )
    original = getattr(owner, name)
    setattr(owner, name, lambda self, *args, **kwargs: method(self, original, *args, **kwargs))


def _without_own_frames(record: logging.LogRecord) -> bool:
    """Snakemake would list them under a refusal, which then looks like a crash."""
    if isinstance(record.msg, str) and record.msg.startswith("WorkflowError"):
        record.msg = re.sub(rf'\n  File "{re.escape(__file__)}".*', "", record.msg)
    return True


async def _never(*arguments: Any) -> bool:
    return False


def _one_timer(scheduler: Any, original: Any, delay: float) -> None:
    """Every round of scheduling sets a timer for another, and every finished job adds a round. So
    the timers multiply, until late in a build Snakemake takes a core for itself."""
    if (now := time.monotonic()) >= getattr(scheduler, "next_round", 0):
        scheduler.next_round = now + delay
        original(scheduler, delay)


def _measure_forks(timer: Any, original: Any) -> None:
    timer.main = JobProcess(timer.pid)
    original(timer)


class _Build:
    def __init__(self, names: Mapping[str, Collection[str]], sources: str) -> None:
        self.names, self.sources, self.ledger = names, sources, Ledger()
        self.stale: dict[Any, str] | None = None
        self.progress: Progress | None = None
        self.total = 0
        self.may_fork = False
        self.server: Popen[bytes] | None = None

    async def plan(self, dag: Any, original: Any, *arguments: Any, **options: Any) -> None:
        if self.stale is None:
            # The other triggers rest on .snakemake/, which need not belong with these results.
            dag.workflow.dag_settings.rerun_triggers = frozenset({RerunTrigger.MTIME})
            self.stale = _reported(self.ledger.out_of_date, dag.jobs)
            dag.forcefiles.update(file for job in self.stale for file in job.output)
            # One that rests on another result only repeats that result's reason.
            first = (j for j in self.stale if self.stale.keys().isdisjoint(dag.job_dependencies(j)))
            reasons = sorted({self.stale[job] for job in first} - {"not built yet"})
            for reason in reasons[:_MOST_REASONS]:
                print(f"Out of date: {reason}.", file=sys.stderr)
        await original(dag, *arguments, **options)
        self.total = self.total or sum(1 for job in dag.needrun_jobs() if job.output)

    def _serve(self) -> None:
        if self.may_fork:
            self.may_fork, self.server = False, start_server()

    def start(self, dag: Any, original: Any, jobs: Any) -> None:
        if self.total >= FEWEST_JOBS:
            self._serve()
        for job in jobs:
            if job.is_group():
                raise WorkflowError("Jobs cannot be grouped: each needs its inputs' receipts.")
            if not dag.workflow.dryrun:
                self.ledger.start(job)
        original(dag, jobs)

    async def finish(self, dag: Any, original: Any, job: Any, **options: Any) -> None:
        await original(dag, job, **options)
        _reported(self.ledger.record, job)
        if self.progress and job.output:
            self.progress.finished(job, self.total)

    def execute(self, workflow: Any, original: Any, executor_plugin: Any, **options: Any) -> None:
        """Only a build or a dry run comes here; --dag and the like do not."""
        settings = executor_plugin.common_settings
        if settings.touch_exec or workflow.remote_execution_settings.immediate_submit:
            raise WorkflowError("--touch and --immediate-submit would vouch for jobs not yet run.")
        if not settings.dryrun_exec:
            for line in remove_orphans(self.names):
                print(line, file=sys.stderr)
            shown = workflow.output_settings
            if os.environ.get("LIFETEST_PROGRESS") and not (shown.printshellcmds or shown.verbose):
                self.progress = Progress(logger)
        self.may_fork = not (settings.dryrun_exec or settings.non_local_exec)
        if self.sources:  # a plain build has work to do, so import while Snakemake plans it
            self._serve()
        try:
            original(workflow, executor_plugin=executor_plugin, **options)
        finally:
            if self.server:
                stop_server(self.server)
        if not settings.dryrun_exec:
            _reported(self.ledger.close)
            if self.progress and not self.total:
                print("Nothing to be done.", file=sys.stderr)
            if self.sources:
                stamp(self.sources)
            if any(REPORT.as_posix() in job.output for job in workflow.dag.jobs):
                print(report_line())


def _reported(function: Callable[..., Any], *arguments: Any) -> Any:
    """Snakemake shows its own kind of error without a traceback, and cleans up after it."""
    try:
        return function(*arguments)
    except LifetestError as error:
        raise WorkflowError(str(error)) from None
