"""Render executed notebooks as self-contained pages."""

from pathlib import Path

import pypandoc

from jobs import Job, run_job
from lifetest.base.files import atomic
from lifetest.report.pandoc import STYLES


def main(job: Job) -> None:
    for notebook in map(Path, job.input.notebooks):
        options = [
            *("--standalone", "--embed-resources", "--mathml", "--variable=document-css:"),
            *(f"--css={style}" for style in STYLES),
            f"--metadata=pagetitle:{notebook.stem}",
        ]
        with atomic(notebook.with_suffix(".html")) as page:
            pypandoc.convert_text(
                notebook.read_text(encoding="utf-8"),
                "html5",
                "ipynb",
                options,
                outputfile=str(page),
                verify_format=False,
            )


run_job(main, snakemake)  # type: ignore[name-defined]
