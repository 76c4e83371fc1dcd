"""Show saved exhibits inside a notebook."""

from collections.abc import Sequence
from pathlib import Path

from IPython.display import SVG, display

from lifetest.report.exhibits import Exhibit


def show(exhibits: Sequence[Exhibit], paths: Sequence[Path]) -> None:
    for exhibit, path in zip(exhibits, paths, strict=True):
        print(exhibit.caption)
        display(SVG(filename=str(path)) if path.suffix == ".svg" else exhibit.content)
