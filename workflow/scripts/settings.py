"""Read and check the build's settings. Snakemake's own reading takes 010 for eight."""

import sys
from pathlib import Path
from typing import Any

from lifetest.base.config_files import located, read_yaml, validate
from lifetest.errors import LifetestError
from lifetest.project.layout import Config

_FILE = Path("config/config.yaml")


def read_settings(given: Any) -> dict[str, Any]:
    """Merge config.yaml, each --configfile and --config, from Snakemake's record of them."""
    flags = [argument.partition("=")[0] for argument in sys.argv]
    for spellings in (("--config", "-C"), ("--configfile", "--configfiles")):
        if sum(map(flags.count, spellings)) > 1:  # Snakemake would drop all but the last
            raise LifetestError(f"give {spellings[0]} once, with all its values after it")
    keys = [entry.partition("=")[0] for entry in given.config_args or ()]
    if twice := [key for key in given.config if keys.count(key) > 1]:
        raise LifetestError(f"--config: '{twice[0]}' is given twice")
    files = list(given.configfiles)
    if not files and not _FILE.exists():
        raise LifetestError(f"{Path.cwd()} has no {_FILE}; a project needs its own, even if empty")
    if not files or (_FILE.exists() and not given.replace_workflow_config):
        files.insert(0, _FILE)
    sources = [(file, read_yaml(file) or {}) for file in files] + [("--config", dict(given.config))]
    settings: dict[str, Any] = {}
    for place, values in sources:
        with located(place):
            validate(values, Config)
        settings |= values
    return settings


def snakemake_can_read(file: Path = _FILE) -> bool:
    """Tell whether the file can serve as a `configfile`, which must be UTF-8 and not empty."""
    try:
        return bool(file.read_text(encoding="utf-8") and read_yaml(file))
    except (OSError, UnicodeError):
        return False
