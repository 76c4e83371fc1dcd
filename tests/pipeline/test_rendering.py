"""Quarto is installed and renders the report, and a fault in either renderer fails the build."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from pypdf import PdfReader

from helpers import ROOT
from install_quarto import prefix_for
from projects import build
from renderers import find_quarto

needs_quarto = pytest.mark.skipif(
    not find_quarto() and not os.environ.get("CI"), reason="Quarto is not installed"
)
RENDERERS = ["pandoc", pytest.param("quarto", marks=needs_quarto)]


def append_to_the_report(folder, text):
    with (folder / "reports/index.qmd").open("a", encoding="utf-8") as page:
        page.write(f"\n{text}\n")


@needs_quarto
def test_quarto_renders_both_the_page_and_the_pdf(built):
    assert (built / "results/report/renderer.txt").read_text().startswith("rendered by Quarto")
    assert "Output created" in (built / "results/logs/render_pdf.log").read_text()
    assert len(PdfReader(built / "results/report/article.pdf").pages) > 30


@pytest.mark.parametrize("renderer", RENDERERS)
@pytest.mark.parametrize("fault", ["@tbl-absent", "![](absent.png)"])
def test_an_unresolved_reference_or_image_is_an_error(tiny, renderer, fault):
    append_to_the_report(tiny, fault)
    arguments = "results/report/index.html", "--config", f"renderer={renderer}"
    assert "unresolved" in build(tiny, *arguments, succeeds=False)


@pytest.mark.parametrize("renderer", RENDERERS)
def test_a_pdf_that_cannot_be_set_fails_the_build_and_leaves_the_page(tiny, renderer):
    append_to_the_report(tiny, "`#nonsense()`{=typst}")
    output = build(tiny, "--config", f"renderer={renderer}", succeeds=False)
    assert "failed to make results/report/article.pdf" in output and "nonsense" in output
    assert not (tiny / "results/report/article.pdf").exists()
    assert "Rendered by" in (tiny / "results/report/index.html").read_text(encoding="utf-8")


def test_quarto_goes_to_the_users_cache_from_a_path_with_a_space(monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", "/cache")
    assert prefix_for(Path("/clone/.venv")).parent == Path("/clone/.venv")
    assert prefix_for(Path("/a clone/.venv")).parent == Path("/cache/lifetest")


def test_an_installation_that_fails_says_why(tmp_path):
    """An empty folder stands in for the channel."""
    settings = {"CONDA_CHANNEL_ALIAS": tmp_path.as_uri(), "RATTLER_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, ROOT / "workflow/scripts/install_quarto.py"]
    done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "Quarto could not be installed: " in done.stderr
