"""Execute one of the templates in notebooks/."""

import papermill

from checkout import ROOT
from jobs import Job, run_job
from kernel import execute
from lifetest.errors import unknown


def main(job: Job) -> None:
    notebook = ROOT / job.params.template
    parameters = job.params.parameters | {"project": ".", "results": "results"}
    declared = papermill.inspect_notebook(notebook)
    if undeclared := sorted(parameters.keys() - declared.keys()):  # papermill would only warn
        raise unknown(f"parameter of {job.params.template}", undeclared[0], declared)
    execute(job, notebook, parameters)


run_job(main, snakemake)  # type: ignore[name-defined]
