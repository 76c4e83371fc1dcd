"""What every job script does around its own work."""

import gc
import sys
from collections.abc import Callable

from lifetest.errors import LifetestError
from locks import join_build


def run_job(main: Callable[..., None]) -> None:
    join_build()
    # Most of a short job is imports, and rarer garbage collection makes those a fifth faster.
    gc.set_threshold(200_000)
    try:
        main(*sys.argv[1:])
    except LifetestError as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)  # as a shell; the build says that it was interrupted
    gc.freeze()  # spares the collector a walk over every imported module at exit
