"""Execute a notebook through papermill, in this interpreter."""

import json
import os
import re
import shutil
import tempfile
from pathlib import Path

import papermill
from papermill.engines import papermill_engines

from in_process import InProcess
from jobs import run_job
from lifetest.base.files import atomic, write_text
from lifetest.errors import LifetestError, unknown


def main(notebook: str, output: str, log: str, values: str, paper: str = "") -> None:
    """A `paper`'s own notebook runs in a copy of that folder, and need not take any parameter."""
    parameters = json.loads(values)
    declared = papermill.inspect_notebook(notebook)
    if paper:
        parameters = {name: value for name, value in parameters.items() if name in declared}
    # papermill would only warn, and run with the default.
    for name in parameters.keys() - declared.keys():
        raise unknown(f"parameter of {notebook}", name, declared)
    failed = Path(log).with_suffix(".failed.ipynb")
    failed.unlink(missing_ok=True)
    papermill_engines.register("in-process", InProcess)
    with atomic(output) as partial, tempfile.TemporaryDirectory() as folder:
        os.environ["IPYTHONDIR"] = folder  # so that a user's own profile plays no part
        within = shutil.copytree(paper, Path(folder, "papers", "own")) if paper else "."
        try:
            papermill.execute_notebook(
                notebook,
                str(partial.absolute()),
                parameters,
                engine_name="in-process",
                cwd=str(within),
                progress_bar=False,
                request_save_on_cell_execute=False,
            )
        except papermill.PapermillExecutionError as error:
            write_text(log, re.sub(r"\x1b\[[0-9;]*m", "", str(error)))
            partial.replace(failed)
            raise LifetestError(
                f"{notebook} failed for {Path(output).stem} in cell In [{error.exec_count}]: "
                f"{error.ename}: {error.evalue}\nLog: {log}\nNotebook up to the error: {failed}"
            ) from None
    write_text(log, f"{notebook} ran with {values}\n")


if __name__ == "__main__":
    run_job(main)
