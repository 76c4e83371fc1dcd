"""Execute a notebook by papermill, in a kernel of the environment that runs the build."""

import os
import re
import tempfile
from pathlib import Path
from typing import Any

import papermill
from nbclient.exceptions import DeadKernelError
from traitlets.config import Config

from jobs import Job
from lifetest.errors import LifetestError

# Most of a short notebook's time goes on imports, which rarer garbage collection speeds up.
_RARER_COLLECTION = "--IPKernelApp.exec_lines=__import__('gc').set_threshold(200_000)"


def execute(job: Job, notebook: Path, parameters: dict[str, Any], folder: Path = Path()) -> None:
    """Run a notebook in `folder`. One that fails is kept beside the job's log, up to its error."""
    output, log = Path(job.output.notebook), Path(job.log[0])
    (failed := log.with_suffix(".failed.ipynb")).unlink(missing_ok=True)
    failure = f"{notebook.name} failed for {output.stem}"
    with tempfile.TemporaryDirectory() as private:
        # The user's own kernels, IPython profile and plotting backend play no part.
        os.environ.update(JUPYTER_DATA_DIR=private, IPYTHONDIR=private)
        for name in ("JUPYTER_PATH", "MPLBACKEND"):
            os.environ.pop(name, None)
        # Kernels that start together would race for TCP ports.
        sockets = Config({"KernelManager": {"transport": "ipc", "ip": f"{private}/kernel"}})
        try:
            executed = papermill.execute_notebook(
                notebook,
                output.absolute(),
                parameters,
                kernel_name="python3",
                language="python",
                cwd=folder,
                progress_bar=False,
                request_save_on_cell_execute=False,
                shutdown_kernel="immediate",
                extra_arguments=[_RARER_COLLECTION],
                config=sockets,
            )
        except DeadKernelError:
            raise LifetestError(f"{failure}: its kernel died, perhaps for lack of memory") from None
        except papermill.PapermillExecutionError as error:
            log.write_text(re.sub(r"\x1b\[[0-9;]*m", "", str(error)), encoding="utf-8")
            output.replace(failed)
            raise LifetestError(
                f"{failure} in cell In [{error.exec_count}]: {error.ename}: {error.evalue}\n"
                f"Log: {log}\nNotebook up to the error: {failed}"
            ) from None
    # papermill takes sys.exit(0) for success.
    if any(cell.metadata.papermill.exception for cell in executed.cells):
        raise LifetestError(f"{failure}: the notebook exits before its end")
