"""Execute a paper's own notebook in a copy of its folder, so that what it writes is dropped."""

import shutil
import tempfile
from pathlib import Path

import papermill

from jobs import Job, run_job
from kernel import execute


def main(job: Job) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = shutil.copytree(Path("papers", job.wildcards.paper), Path(scratch, "papers/own"))
        notebook = folder / "notebook.ipynb"
        takes_seed = "seed" in papermill.inspect_notebook(notebook)
        execute(job, notebook, job.params.parameters if takes_seed else {}, folder)


run_job(main, snakemake)  # type: ignore[name-defined]
