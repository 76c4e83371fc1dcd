import re
import shlex
import shutil

import pytest

from helpers import ROOT
from lifetest import limits
from projects import fenced_blocks, write_example_files

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WITH_EXAMPLES = [p for p in PAGES if {b[1] for b in fenced_blocks(p)} & {"console", "python"}]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples_run_and_print_what_the_page_shows(page, cli, tmp_path, monkeypatch):
    for name in ("data", "config"):
        shutil.copytree(ROOT / name, tmp_path / name)
    write_example_files(page, tmp_path)
    monkeypatch.chdir(tmp_path)
    names = {}
    for _, language, text in fenced_blocks(page):
        if language == "python":
            exec(text, names)
        for example in text.split("$ lifetest ")[1:] if language == "console" else ():
            command, *shown = example.splitlines()
            result = cli(*shlex.split(command))
            assert result.exit_code == (2 if "Error:" in example else 0), result.output
            assert set(shown) - {"..."} <= set(result.output.splitlines()), result.output


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_the_stated_limits_are_the_real_ones():
    page = (ROOT / "docs/own-data.md").read_text(encoding="utf-8")
    for value in (limits.FILE_ROWS, limits.SAMPLE_UNITS, limits.REPLICATIONS, limits.PLAN_UNITS):
        assert f"| {value:,} |" in page
