"""Join the papers' verdicts into one table."""

from pathlib import Path

from jobs import Job, run_job
from lifetest.base.files import write_text


def main(job: Job) -> None:
    output, folders = job.output[0], job.input.audits
    tables = [Path(f, "cells.csv").read_text(encoding="utf-8").partition("\n") for f in folders]
    write_text(output, "".join(tables[0][:2] if tables else ()) + "".join(t[2] for t in tables))


run_job(main, snakemake)  # type: ignore[name-defined]
