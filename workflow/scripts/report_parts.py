"""Write the parts that the report includes."""

from jobs import Job, run_job
from lifetest.project.layout import Project
from lifetest.report.parts import write_parts


def main(job: Job) -> None:
    project = Project.load(job.params.parts["settings"], read_data=False)
    write_parts(project, job.params.parts["commit"])


run_job(main, snakemake)  # type: ignore[name-defined]
