"""Render Quarto's Markdown with plain pandoc."""

import subprocess
from pathlib import Path

from lifetest.errors import LifetestError

ASSETS = Path(__file__).parent / "assets"
STYLES = [ASSETS / "report.css", ASSETS / "page.css"]


def pandoc_program() -> str:
    try:
        import pypandoc

        return str(pypandoc.get_pandoc_path())
    except (ImportError, OSError):
        raise LifetestError(
            "a report needs pandoc: install lifetest[report], or add pypandoc-binary"
        ) from None


def run_pandoc(text: str, *options: str, folder: Path = Path()) -> subprocess.CompletedProcess[str]:
    command = [
        *(pandoc_program(), "--to=html5", "--standalone", "--mathml", "--section-divs", "--toc"),
        *("--toc-depth=2", "--variable=document-css:", "--metadata=link-citations", "--wrap=none"),
        *(f"--lua-filter={ASSETS / 'quarto.lua'}", "--citeproc", *options),
    ]
    return subprocess.run(
        command, input=text, cwd=folder, capture_output=True, encoding="utf-8", check=False
    )
