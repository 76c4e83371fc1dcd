"""What a notebook needs when it is opened by hand."""

import os
from pathlib import Path
from typing import Any

from lifetest.base.files import read_json
from lifetest.errors import LifetestError


def enter_project(project: str | None = None) -> None:
    """Make the project's folder the working directory. By default it is the one that holds it."""
    if project is not None:
        os.chdir(project)
        return
    here = Path.cwd()
    for folder in (here, *here.parents):
        if (folder / "Snakefile").is_file():
            os.chdir(folder)
            return
    raise LifetestError(f"open this notebook from inside the project's folder, not from {here}")


def last_audit(paper: str, *given: Any) -> list[Any]:
    """The study files, seed and scale: as given, or else as in the build's last audit."""
    path = Path(f"results/notebooks/audit/{paper}.ipynb")
    if not path.exists():
        raise LifetestError(
            f"this notebook needs built results: first run ./run results/audit/{paper}"
        )
    values = read_json(path)["metadata"]["papermill"]["parameters"]
    pairs = zip(("study_files", "seed", "scale"), given, strict=True)
    return [values[name] if value is None else value for name, value in pairs]
