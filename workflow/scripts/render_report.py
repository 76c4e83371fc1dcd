"""Render reports/ as a page or as a PDF, by Quarto or else by pandoc."""

import os
import re
import shutil
import subprocess
import tempfile
from importlib.util import find_spec
from pathlib import Path

import pypandoc
import typst
import yaml

from checkout import ROOT
from jobs import Job, run_job
from lifetest.base.files import atomic, write_text
from lifetest.errors import LifetestError
from lifetest.report.pandoc import ASSETS, STYLES, run_pandoc
from renderers import SOURCES, find_quarto, renderer_version, report_sources

# Typst's own fonts lack the verdicts' marks, and Matplotlib's have them.
_FONTS = Path(str(getattr(find_spec("matplotlib"), "origin", ""))).parent / "mpl-data/fonts/ttf"
# Both renderers leave these in their log or page, and still exit with 0.
_BAD_LOG = re.compile(
    r"unable to resolve|could not fetch|not found|could not convert", re.IGNORECASE
)
_BAD_PAGE = re.compile(
    r'\?@(?:fig|tbl|sec)-[\w-]+|<(?:img|script|link)\b[^>]*?\s(?:src|href)="(?!data:)[^"]*'
)


def main(job: Job) -> None:
    output, log = Path(job.output[0]), job.log[0]
    if job.params.renderer == "quarto":
        name, render = f"Quarto {renderer_version('quarto')}".strip(), _by_quarto
    else:
        name, render = f"pandoc {pypandoc.get_pandoc_version()}, in place of Quarto", _by_pandoc
    with tempfile.TemporaryDirectory() as scratch:
        content, messages = render(_copy_of_sources(Path(scratch)), output.suffix)
    write_text(log, messages)
    if content is None:
        raise LifetestError(f"{name} failed to make {output}; see {log}\n{messages[-2000:]}")
    if problem := _unresolved(messages, content.decode() if output.suffix == ".html" else ""):
        raise LifetestError(
            f"{name} left a reference or resource unresolved ({problem}); see {log}"
        )
    if output.suffix == ".html":
        content = _finished_page(content.decode(), name).encode()
        write_text(job.output[1], f"rendered by {name}\n")
    with atomic(output) as partial:
        partial.write_bytes(content)
    print(f"Wrote {output.absolute()} (rendered by {name})")


def _copy_of_sources(scratch: Path) -> Path:
    """Copy reports/ beside links to the project, so that two renderings can run at once."""
    for file in report_sources():
        copy = scratch / file.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)
    for entry in (ROOT / "src", *Path.cwd().glob("[!._]*")):
        if not os.path.lexists(link := scratch / entry.name):
            link.symlink_to(entry)
    return scratch / SOURCES.name


def _by_quarto(folder: Path, suffix: str) -> tuple[bytes | None, str]:
    done = subprocess.run(
        [find_quarto() or "quarto", "render", "--to", "html" if suffix == ".html" else "typst"],
        stdin=subprocess.DEVNULL,
        cwd=folder,
        env=os.environ | {"TYPST_FONT_PATHS": str(_FONTS)},
        capture_output=True,
        encoding="utf-8",
    )
    made = folder / f"_output/index{suffix}"
    content = made.read_bytes() if done.returncode == 0 and made.exists() else None
    return content, done.stdout + done.stderr


def _by_pandoc(folder: Path, suffix: str) -> tuple[bytes | None, str]:
    project = yaml.safe_load((folder / "_quarto.yml").read_text(encoding="utf-8"))
    options = ["--from=markdown", f"--lua-filter={ASSETS / 'article.lua'}"]
    options += [f"--bibliography={path}" for path in project["bibliography"]]
    text = _with_includes(folder, "index.qmd")
    if suffix == ".html":
        options += ["--embed-resources", "--number-sections", *(f"--css={css}" for css in STYLES)]
        done = run_pandoc(text, *options, folder=folder)
        return None if done.returncode else done.stdout.encode(), done.stderr
    done = run_pandoc(text, *options, folder=folder, to="typst-citations")
    if done.returncode:
        return None, done.stderr
    try:
        return typst.compile(done.stdout.encode(), root=folder, font_paths=[_FONTS]), done.stderr  # type: ignore[misc]
    except typst.TypstError as error:
        return None, f"{done.stderr}Typst: {error}"


def _with_includes(folder: Path, name: str) -> str:
    """Expand includes. As in Quarto, each path is relative to the main document."""
    return re.sub(
        r"^\{\{< include (.+?) >\}\}$",
        lambda match: _with_includes(folder, match[1]),
        (folder / name).read_text(encoding="utf-8"),
        flags=re.MULTILINE,
    )


def _unresolved(messages: str, page: str) -> str:
    visible = re.sub(r"(<script\b[^>]*)>.*?</script>", r"\1", page, flags=re.DOTALL)
    problem = _BAD_LOG.search(messages) or _BAD_PAGE.search(visible)
    return problem[0] if problem else ""


def _finished_page(page: str, renderer: str) -> str:
    # Some versions of pandoc let every bracket grow to the height of its whole formula.
    page = re.sub(r'<mo stretchy="true"(?=[^>]*>[()\[\]|]</mo>)', '<mo stretchy="false"', page)
    # Others leave no space after a function's name.
    page = page.replace("<mo>\N{FUNCTION APPLICATION}</mo>", '<mspace width="0.17em"></mspace>')
    link = '<a href="article.pdf">PDF</a>'
    before, end, after = page.rpartition("</body>")
    return f'{before}<footer class="renderer">Rendered by {renderer}. {link}</footer>{end}{after}'


run_job(main, snakemake)  # type: ignore[name-defined]
