"""Show on a terminal what a command is working on, once it has run for a few seconds."""

import logging
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

DELAY = 2.0  # seconds
_LOGGER = logging.getLogger("lifetest")


class _StatusLine(logging.Handler):
    """A line with the time so far, and the step that the library last said it had begun."""

    def __init__(self) -> None:
        from tqdm import tqdm

        super().__init__()
        self._bar = tqdm(desc="Working", bar_format="{desc} [{elapsed}]", delay=DELAY, leave=False)
        self._ended = threading.Event()
        self._ticker = threading.Thread(target=self._tick, daemon=True)
        self._ticker.start()

    def emit(self, record: logging.LogRecord) -> None:
        text = "".join(c if c.isprintable() else "?" for c in record.getMessage())
        self._bar.set_description_str(text, refresh=False)

    def _tick(self) -> None:
        while not self._ended.wait(0.25):
            self._bar.update(0)

    def close(self) -> None:
        self._ended.set()
        self._ticker.join()
        self._bar.close()
        super().close()


@contextmanager
def status_line() -> Iterator[None]:
    """Keep the line up until the block ends, or until `clear_status_line` is called."""
    level = _LOGGER.level
    if sys.stderr.isatty():
        _LOGGER.addHandler(_StatusLine())
        _LOGGER.setLevel(logging.INFO)
    try:
        yield
    finally:
        clear_status_line()
        _LOGGER.setLevel(level)


def clear_status_line() -> None:
    """Take the line down, as must be done before a result is printed."""
    for handler in [one for one in _LOGGER.handlers if isinstance(one, _StatusLine)]:
        _LOGGER.removeHandler(handler)
        handler.close()
