import json
import shutil

import pytest

from helpers import ROOT
from projects import MINIATURE, build, copy_project, write_example_files, write_tiny_inputs

TRICKY = "<script>x=1</script> {{< include /no >}} $\\frac$ *a* [b](c) `d` @tbl-no ::: $(touch bad)"


@pytest.fixture(scope="session")
def tricky_text():
    return TRICKY


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The whole DAG at miniature size, with the docs' examples and some awkward text added."""
    folder = copy_project(tmp_path_factory.mktemp("build") / "a clone")
    for page in ("scenarios", "own-data", "auditing"):
        write_example_files(ROOT / f"docs/{page}.md", folder)
    study = {
        "title": TRICKY,
        "description": TRICKY,
        "kind": "estimation",
        "family": "exponential",
        "truth": {"scale": 1},
        "replications": 100,
        "scenarios": [{"label": f"={TRICKY}", "units": 5}],
    }
    (folder / "config/studies/Tricky_text.1.yaml").write_text(json.dumps(study))
    build(folder, *MINIATURE)
    return folder


@pytest.fixture(scope="session")
def tiny_original(tmp_path_factory):
    folder = write_tiny_inputs(copy_project(tmp_path_factory.mktemp("tiny")))
    build(folder)
    return folder


@pytest.fixture
def tiny(tiny_original, tmp_path):
    """A finished build of a tiny project, copied to another place without its .snakemake/."""
    ignored = shutil.ignore_patterns(".snakemake")
    return shutil.copytree(tiny_original, tmp_path / "a copy", ignore=ignored)
