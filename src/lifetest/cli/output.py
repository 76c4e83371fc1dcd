"""What commands print. Results go to standard output; progress goes to standard error."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click


def emit(content: dict[str, Any] | str, notes: Sequence[str] = ()) -> None:
    if isinstance(content, dict):
        click.echo(json.dumps(content | {"notes": list(notes)}, indent=2, allow_nan=False))
    else:
        click.echo(printable("\n".join([*(f"Note: {note}" for note in notes), content])))


def printable(text: str) -> str:
    """A label from a file must not be able to steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in text)


@contextmanager
def progress_bar(
    unit: str, total: int | None = None, name: str | None = None
) -> Iterator[Callable[[int], object]]:
    """It appears only after two seconds."""
    from tqdm import tqdm

    with tqdm(desc=name, total=total, unit=f" {unit}", delay=2, mininterval=1, leave=False) as bar:
        yield bar.update
