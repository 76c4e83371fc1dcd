"""What every job script does around its own work."""

import gc
import signal
import sys
from collections.abc import Callable

from lifetest.errors import LifetestError
from locks import join_build


def run_job(main: Callable[..., None]) -> None:
    join_build()
    # A KeyboardInterrupt can be swallowed, and the job then runs on. The next build tidies up.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Most of a short job is imports, and rarer garbage collection makes those a fifth faster.
    gc.set_threshold(200_000)
    try:
        main(*sys.argv[1:])
    except LifetestError as error:
        sys.exit(f"Error: {error}")
    gc.freeze()  # spares the collector a walk over every imported module at exit
