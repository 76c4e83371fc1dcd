"""One line of progress on the console, in place of Snakemake's five for each job."""

import logging
import shutil
import sys
import time
from typing import Any

_STEPS = 20  # lines, where the console is a file


class Progress:
    def __init__(self, logger: logging.Logger) -> None:
        self.done, self.start, self.interrupted = 0, time.monotonic(), False
        # Warnings and errors still show, and Snakemake's log file keeps everything.
        for handler in logger.handlers:
            if handler.name == "DefaultStreamHandler":
                handler.addFilter(self._is_worth_showing)

    def _is_worth_showing(self, record: logging.LogRecord) -> bool:
        """A failed job has said why. Snakemake would add its command, and hundreds of files."""
        message = record.getMessage()
        if message.startswith("Terminating processes on user request"):
            self.interrupted = True
            print("\nInterrupted. Run the build again to resume it.", file=sys.stderr)
        if self.interrupted:
            return False
        if getattr(record, "event", None) == "job_error":
            logs = ", ".join(map(str, getattr(record, "log", ())))
            print(f"Error in rule {getattr(record, 'rule_name', '')}; see {logs}", file=sys.stderr)
            return False
        return record.levelno >= logging.WARNING and "CalledProcessError" not in message

    def finished(self, job: Any, total: int) -> None:
        self.done += 1
        line = f"[{self.done}/{total}] {time.monotonic() - self.start:.0f} s  {job.message}"
        if sys.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            end = "\n" if self.done == total else "\r"
            print(f"{line[:width]:{width}}", end=end, file=sys.stderr, flush=True)
        elif self.done * _STEPS // total > (self.done - 1) * _STEPS // total:
            print(line, file=sys.stderr, flush=True)
