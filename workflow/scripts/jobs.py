"""Do what every job's script needs around its own work."""

import gc
import signal
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from lifetest.errors import LifetestError
from locks import join_build

Job = Any  # the `snakemake` object that a rule's script is given


def run_job(main: Callable[[Job], None], job: Job) -> None:
    """Run a script's `main`, and copy any error to the job's log."""
    join_build()
    # A KeyboardInterrupt can be swallowed, and the job then runs on. The next build tidies up.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    (log := Path(job.log[0])).write_text("")
    try:
        main(job)
    except Exception as error:
        text = f"Error: {error}" if isinstance(error, LifetestError) else traceback.format_exc()
        with log.open("a", encoding="utf-8") as stream:
            print(text, file=stream)
        sys.exit(text)
    gc.freeze()  # spares the collector a walk over every imported module at exit
