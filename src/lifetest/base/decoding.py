"""Bytes to text, for every file that users write."""

import codecs

from lifetest.errors import LifetestError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def decode(raw: bytes, encoding: str | None = None) -> tuple[str, bool]:
    """The text with plain newlines, and whether a legacy code page had to be assumed.

    Digits are the same in every code page, so that assumption can only garble labels.
    """
    marked = next((name for mark, name in _MARKS if raw.startswith(mark)), None)
    if not marked and raw[:400].count(0) > len(raw[:400]) // 4:
        marked = "utf-16-le" if raw[1:400:2].count(0) > raw[:400:2].count(0) else "utf-16-be"
    assumed = False
    try:
        text = raw.decode(encoding or marked or "utf-8")
    except LookupError:
        raise LifetestError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        if encoding or marked:
            raise LifetestError(f"the file is not valid {encoding or marked}: {error}") from None
        text, assumed = raw.decode("cp1252", errors="replace"), True
    if "\0" in text:
        raise LifetestError("this is a binary file, not text; save it as CSV or xlsx")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n"), assumed
