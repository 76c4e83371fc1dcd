"""Join the papers' verdicts into one table."""

from pathlib import Path

from jobs import run_job
from lifetest.base.files import write_text


def main(output: str, *folders: str) -> None:
    tables = [Path(f, "cells.csv").read_text(encoding="utf-8").partition("\n") for f in folders]
    write_text(output, "".join(tables[0][:2] if tables else ()) + "".join(t[2] for t in tables))


if __name__ == "__main__":
    run_job(main)
