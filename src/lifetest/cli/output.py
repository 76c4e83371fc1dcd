"""What commands print. Results go to standard output; progress goes to standard error."""

import codecs
import io
import json
import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from lifetest.cli.waiting import DELAY, clear_status_line

_PLAIN = {
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "−": "-",
    "–": "-",
    "×": "x",
    "∧": "min",
    "∨": "max",
    "∞": "inf",
    "Δ": "d",  # as in dAIC, which keeps its column's width
}


def print_safely() -> None:
    """Under a Windows code page, spell out what it lacks: a question mark could hide a sign."""
    codecs.register_error("lifetest", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="lifetest")


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK SMALL LETTER "):
        plain = name.split()[-1].lower().replace("lamda", "lambda")
    else:
        bare = unicodedata.normalize("NFD", letter).encode("ascii", "ignore").decode()
        plain = _PLAIN.get(letter) or (bare if letter.isalpha() else "") or f"\\u{ord(letter):04x}"
    return plain, error.start + 1


def emit(
    content: dict[str, Any] | str, notes: Sequence[str] = (), warnings: Sequence[str] = ()
) -> None:
    """Print a result. On a terminal, its warnings are shown again below it, in colour."""
    from lifetest.base.display import with_notes  # NumPy would slow down --help

    clear_status_line()
    if isinstance(content, dict):
        noted = (note.removeprefix("Warning: ") for note in notes if note.startswith("Warning: "))
        warnings = list(dict.fromkeys([*warnings, *content.get("warnings", ()), *noted]))
        content = content | {"notes": list(notes), "warnings": warnings}
        click.echo(json.dumps(content, indent=2, allow_nan=False))
    else:
        click.echo(printable(with_notes(notes, content, warnings)))
    for warning in warnings if sys.stderr.isatty() else ():
        click.secho(printable(f"\nWarning: {warning}"), err=True, fg="yellow", bold=True)


def printable(text: str) -> str:
    """A label from a file must not be able to steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in text)


@contextmanager
def progress_bar(
    unit: str, total: int | None = None, name: str | None = None
) -> Iterator[Callable[[int], object]]:
    """It appears only after two seconds."""
    from tqdm import tqdm

    with tqdm(
        desc=name, total=total, unit=f" {unit}", delay=DELAY, mininterval=1, leave=False
    ) as bar:
        yield bar.update
