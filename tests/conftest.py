import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from matplotlib.figure import Figure

from helpers import ROOT
from lifetest import read_sample
from lifetest.cli.main import main


@pytest.fixture
def locomotive():
    return read_sample(ROOT / "data/raw/locomotive.csv")


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="data.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def folder(tmp_path):
    """Write a paper's folder; __ in a name is a slash, and the last _ a dot."""

    def written(**files):
        for name, text in files.items():
            path = tmp_path / "smith" / ".".join(name.replace("__", "/").rsplit("_", 1))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text if isinstance(text, str) else json.dumps(text), encoding="utf-8")
        return tmp_path / "smith"

    return written


class Command:
    def __call__(self, *arguments, **options):
        return CliRunner().invoke(
            main, list(map(str, arguments)), catch_exceptions=False, **options
        )

    def json(self, *arguments, **options):
        result = self(*arguments, "--json", **options)
        assert result.exit_code == 0, result.stderr
        return json.loads(result.stdout)

    def error(self, *arguments):
        result = self(*arguments)
        assert result.exit_code == 2
        return result.stderr


@pytest.fixture
def cli():
    return Command()


@pytest.fixture
def figures(monkeypatch):
    """The figures that get saved, in order. Rendering is slow, so their files stay empty."""
    saved = []

    def savefig(figure, path, **options):
        saved.append(figure)
        Path(path).touch()

    monkeypatch.setattr(Figure, "savefig", savefig)
    return saved


@pytest.fixture
def study_file(write):
    return lambda name="study", **settings: write(json.dumps(settings), f"{name}.yaml")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that run Snakemake, and keep those that share a costly fixture together."""
    for item in items:
        runs_jobs = item.path.stem == "test_recovery"
        if runs_jobs or {"built", "tiny_original"} & {*item.fixturenames}:
            item.add_marker(pytest.mark.builds)
        shared = {"built", "tiny_original"} & set(item.fixturenames)
        if item.path.stem != "test_laws":  # a long run of these needs every core
            item.add_marker(pytest.mark.xdist_group(min(shared, default=item.path.stem)))
