"""Time and peak memory of the last build, by rule."""

from pathlib import Path

import pandas as pd

if __name__ == "__main__":
    files = sorted(Path("results/timings").glob("*/*.tsv"))
    jobs = pd.concat(pd.read_csv(file, sep="\t").assign(rule=file.parent.name) for file in files)
    table = jobs.groupby("rule").agg(
        jobs=("s", "size"), seconds=("s", "sum"), longest=("s", "max"), peak_mib=("max_rss", "max")
    )
    print(table.sort_values("seconds", ascending=False).round().to_string())
