"""Remove the results of studies, data sets and papers that are gone."""

import shutil
import sys
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path

_RESULTS = Path("results")
_OF_EVERY_JOB = (
    *("notebooks/{kind}/{name}.html", "notebooks/{kind}/{name}.ipynb", "logs/{kind}/{name}.log"),
    *("timings/{kind}/{name}.tsv", "stamps/{kind}/{name}.settings", "stamps/{kind}/{name}.code"),
)
_OF_KIND = {
    "studies": (
        *("studies/{name}/summary.csv", "studies/{name}/tallies.json", "synthetic/{name}.json"),
        *("shards/{name}", "logs/shards/{name}", "timings/shards/{name}"),
    ),
    "data": ("data/{name}",),
    "exhibits": ("exhibits/{name}",),
    "audit": ("audit/{name}", "findings/{name}"),
    "papers": (),
}


def remove_orphans(jobs: Mapping[str, Collection[str]]) -> None:
    """Remove what was made by any notebook job that is not among `jobs`, by kind."""
    for kind, names in jobs.items():
        built = {notebook.stem for notebook in _RESULTS.glob(f"notebooks/{kind}/*.ipynb")}
        for name in sorted(built.difference(names)):
            print(f"Removing the results of {kind}/{name}, which is gone.", file=sys.stderr)
            for pattern in (*_OF_KIND[kind], *_OF_EVERY_JOB):
                if (path := _RESULTS / pattern.format(kind=kind, name=name)).is_dir():
                    shutil.rmtree(path)
                else:
                    path.unlink(missing_ok=True)
                with suppress(OSError):  # it holds something else too
                    path.parent.rmdir()
