"""Print one finding with its cells."""

import textwrap
from pathlib import Path

from jobs import Job, run_job
from lifetest.audit.pattern_texts import pattern_line
from lifetest.base.files import read_csv, read_json, write_text
from lifetest.errors import unknown


def main(job: Job) -> None:
    folder, name = job.input.audit, job.wildcards.name
    notes = read_json(Path(folder, "findings.json"))
    findings = {f["id"].partition("/")[2]: f for f in notes["findings"]}
    if name not in findings:
        raise unknown("finding", name, findings)
    finding, cells = findings[name], read_csv(Path(folder, "cells.csv"))
    fields = ("place", "printed", "ours", "evidence", "conclusion")
    parts = [
        finding["title"],
        *(textwrap.fill(f"{f.capitalize()}: {finding[f]}", 100) for f in fields),
    ]
    if len(own := cells[cells.finding == finding["id"]]):
        columns = [
            "table",
            "row",
            "column",
            "published",
            "recomputed",
            "verdict",
            "alternative_value",
        ]
        parts.append(own[columns].to_string(index=False))
    parts += [pattern_line(one) for one in notes["patterns"] if one["finding"] == finding["id"]]
    write_text(job.output[0], text := "\n\n".join(parts) + "\n")
    print(text)


run_job(main, snakemake)  # type: ignore[name-defined]
