import re
import sys
from pathlib import Path

import nbformat
import pytest
from snakemake.cli import parse_config
from snakemake.settings.types import ConfigSettings

from lifetest.errors import LifetestError
from lifetest.project.layout import Config
from projects import build, rewrite
from settings import read_settings

BASE = "seed: 010\nscale: 1\nauditor_trials: 1\n"


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("config").mkdir()

    def read_from(base=BASE, extra=None, pairs=(), line=()):
        monkeypatch.setattr(sys, "argv", ["snakemake", *line])
        Path("config/config.yaml").write_text(base)
        Path("extra.yaml").write_text(extra or "")
        files = [Path("extra.yaml")] if extra else []
        given = ConfigSettings(config=parse_config(pairs), configfiles=files, config_args=pairs)
        return Config(**read_settings(given))

    return read_from


def test_each_source_is_decimal_and_overrides_those_before(read):
    assert read().seed == 10
    assert read(extra="seed: 011").seed == 11
    assert read(extra="seed: 011", pairs=["seed=012"]).seed == 12


@pytest.mark.parametrize(
    ("sources", "message"),
    [
        ({"base": f"{BASE}seed: 2"}, "config.yaml: is not valid YAML: 'seed' is given twice"),
        ({"extra": "seed: 1\nseed: 2"}, "extra.yaml: is not valid YAML: 'seed' is given twice"),
        ({"extra": "sead: 1"}, "extra.yaml: sead: unknown key"),
        ({"pairs": ["seed=1", "seed=2"]}, "--config: 'seed' is given twice"),
        ({"pairs": ["scale=0"]}, "--config: scale"),
        ({"line": ["--config", "seed=2", "-C", "scale=2"]}, "give --config once"),
    ],
)
def test_an_error_names_its_source(read, sources, message):
    with pytest.raises(LifetestError, match=re.escape(message)):
        read(**sources)


def test_the_jobs_get_these_settings(tiny):
    rewrite(tiny / "config/config.yaml", "seed: 1", "seed: 010")
    rewrite(tiny / "workflow/profiles/quick/reduced.yaml", "trials: 2", "trials: 012")
    notebook = "results/notebooks/studies/smith.ipynb"
    build(tiny, notebook, "--profile", "workflow/profiles/quick")
    given = nbformat.read(tiny / notebook, 4).metadata.papermill.parameters
    assert (given.seed, given.auditor_trials) == (10, 12)
