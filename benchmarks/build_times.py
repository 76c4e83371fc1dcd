"""Print the time and peak memory of the last build, by kind of job."""

from pathlib import Path

import pandas as pd

TIMINGS = Path("results/timings")


def kind_of(file):
    folder = file.relative_to(TIMINGS).parts[0]
    return f"report/{file.stem}" if folder == "report" else folder


if __name__ == "__main__":
    files = sorted(TIMINGS.rglob("*.tsv"))
    jobs = pd.concat(pd.read_csv(file, sep="\t").assign(kind=kind_of(file)) for file in files)
    table = jobs.groupby("kind").agg(
        jobs=("s", "size"), seconds=("s", "sum"), longest=("s", "max"), peak_mib=("max_rss", "max")
    )
    print(table.sort_values("seconds", ascending=False).round().to_string())
