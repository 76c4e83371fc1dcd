"""Render reports/ to results/report/index.html, by Quarto or else by pandoc."""

import re
import shutil
import subprocess
from pathlib import Path

import pypandoc
import yaml

from jobs import run_job
from lifetest.base.files import write_text
from lifetest.errors import LifetestError
from lifetest.report.pandoc import STYLES, run_pandoc
from renderers import find_quarto, renderer_version

SOURCES = Path("reports")
# Both renderers leave these in their log or page, and still exit with 0.
_BAD_LOG = re.compile(
    r"unable to resolve|could not fetch|not found|could not convert", re.IGNORECASE
)
_BAD_PAGE = re.compile(
    r'\?@(?:fig|tbl|sec)-[\w-]+|<(?:img|script|link)\b[^>]*?\s(?:src|href)="(?!data:)[^"]*'
)


def main(renderer: str, log: str) -> None:
    name, page, messages = _quarto() if renderer == "quarto" else _pandoc()
    write_text(log, messages)
    if page is None:
        raise LifetestError(f"{name} failed; see {log}\n{messages[-2000:]}")
    visible = re.sub(
        r"<script\b[^>]*>.*?</script>", lambda m: m[0].partition(">")[0], page, flags=re.DOTALL
    )
    if problem := _BAD_LOG.search(messages) or _BAD_PAGE.search(visible):
        raise LifetestError(
            f"{name} left a reference or resource unresolved ({problem[0]}); see {log}"
        )
    footer = f'<footer class="renderer">Rendered by {name}.</footer>'
    before, end, after = page.rpartition("</body>")
    write_text("results/report/renderer.txt", f"rendered by {name}\n")
    write_text("results/report/index.html", before + footer + end + after)
    print(f"Rendered by {name}.")


def _run(command: list[str]) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        cwd=SOURCES,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def _quarto() -> tuple[str, str | None, str]:
    quarto, output = find_quarto() or "quarto", SOURCES / "_output"
    name = f"Quarto {renderer_version('quarto')}".strip()
    shutil.rmtree(output, ignore_errors=True)
    done, page = _run([quarto, "render"]), output / "index.html"
    rendered = done.returncode == 0 and page.exists()
    return name, page.read_text(encoding="utf-8") if rendered else None, done.stdout + done.stderr


def _pandoc() -> tuple[str, str | None, str]:
    project = yaml.safe_load((SOURCES / "_quarto.yml").read_text(encoding="utf-8"))
    done = run_pandoc(
        _with_includes(SOURCES / "index.qmd"),
        *("--from=markdown", "--embed-resources", "--number-sections"),
        *(f"--css={style}" for style in STYLES),
        *(f"--bibliography={path}" for path in project["bibliography"]),
        folder=SOURCES,
    )
    name = f"pandoc {pypandoc.get_pandoc_version()}, in place of Quarto"
    return name, done.stdout if done.returncode == 0 else None, done.stderr


def _with_includes(path: Path) -> str:
    """As in Quarto, every path is relative to the main document, however deep the include."""
    return re.sub(
        r"^\{\{< include (.+?) >\}\}$",
        lambda match: _with_includes(SOURCES / match[1]),
        path.read_text(encoding="utf-8"),
        flags=re.MULTILINE,
    )


if __name__ == "__main__":
    run_job(main)
