"""Tables and figures beyond the audit: for a data set, and for each paper that has a module here.

A paper's module has `exhibits(locomotive, seed)`, which yields Exhibits.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lifetest.files import write_csv, write_json
from lifetest.plots.style import save_figure


@dataclass(frozen=True)
class Exhibit:
    name: str
    caption: str
    content: Any  # a DataFrame or a Figure


def save_exhibits(folder: str | Path, exhibits: Iterable[Exhibit], **about: Any) -> list[Path]:
    """Write each exhibit, then the index from which the report finds them."""
    index, paths = [], []
    for exhibit in exhibits:
        is_figure = hasattr(exhibit.content, "savefig")
        paths.append(Path(folder) / f"{exhibit.name}.{'svg' if is_figure else 'csv'}")
        if is_figure:
            save_figure(exhibit.content, paths[-1])
        else:
            write_csv(paths[-1], exhibit.content)
        index.append({"file": paths[-1].name, "caption": exhibit.caption})
    write_json(Path(folder) / "index.json", {**about, "exhibits": index})
    return paths
