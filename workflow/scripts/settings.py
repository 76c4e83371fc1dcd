"""Read and check the build's settings. Snakemake's own reading takes 010 for eight."""

import sys
from pathlib import Path
from typing import Any

from lifetest.base.config_files import located, read_yaml, validate
from lifetest.errors import LifetestError
from lifetest.project.layout import Config

_FILE = Path("config/config.yaml")
# A source may give only some of the settings, so each is checked on top of a valid set.
_VALID = {"seed": 1, "scale": 1, "auditor_trials": 1}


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
        raise LifetestError(f"{Path.cwd()} has no {_FILE}; a project needs its own config/")
    if not files or (_FILE.exists() and not given.replace_workflow_config):
        files.insert(0, _FILE)
    sources = [(file, read_yaml(file)) for file in files] + [("--config", dict(given.config))]
    settings: dict[str, Any] = {}
    for place, values in sources:
        with located(place):
            validate(_VALID | values if isinstance(values, dict) else values, Config)
        settings |= values
    return settings
