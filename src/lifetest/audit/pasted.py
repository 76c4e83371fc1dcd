"""A table pasted from a spreadsheet, Markdown or LaTeX, as rows of plain text."""

import csv
import re
import unicodedata

from lifetest.errors import LifetestError

Grid = list[list[str]]

_RULES = re.compile(
    r"\\(?:begin\{(?:tabular[x*]|tabulary)\}\{[^{}]*\}|begin\{(?:tabular|array|longtable)\})"
    r"(?:\[\w\])?\s*\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
    r"|\\(?:caption|label|noalign|rowcolor|cellcolor|[hv]?phantom|[hv]space)\*?(?:\[[^]]*\])?"
    r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
    r"|\\(?:begin|end)\{[\w*]+\}(?:\[[^]]*\])?"
    r"|\\c(?:line|midrule)(?:\([lr]+\))?\{[^{}]*\}"
    r"|\\(?:hline|(?:top|mid|bottom)rule|addlinespace|centering|small|footnotesize|scriptsize)\b"
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")


def read_grid(text: str) -> Grid:
    """A cell that spans columns is repeated in each; one that spans rows stands in its first."""
    lines = [line for line in text.split("\n") if line.strip()]
    if "&" in text and "\\\\" in text:
        rows = _latex(text)
    elif any(
        re.fullmatch(r"[\s:+]*\|?[\s:]*-{2,}[-\s:|+]*", line) and "|" in line for line in lines
    ):
        rows = _markdown(lines)
    elif "\t" in text:
        rows = [line.split("\t") for line in lines]
    elif lines and all("|" in line for line in lines):
        rows = _markdown(lines)
    else:
        delimiter = next((mark for mark in ";," if all(mark in line for line in lines)), None)
        rows = list(csv.reader(lines, delimiter=delimiter)) if delimiter else _spaced(lines)
    return [cells for row in rows if any(cells := [_plain(cell) for cell in row])]


def _markdown(lines: list[str]) -> Grid:
    rows = (line.strip() for line in lines if "|" in line and not re.fullmatch(r"[-\s:|+=]+", line))
    return [re.split(r"(?<!\\)\|", re.sub(r"^\||(?<!\\)\|$", "", row)) for row in rows]


def _latex(text: str) -> Grid:
    body = _RULES.sub("", re.sub(r"(?<![\\\d])%.*", "", text))
    grid = []
    for line in re.split(r"\\\\(?:\[[^]]*\])?", body):
        row: list[str] = []
        for cell in re.split(r"(?<!\\)&", line):
            span = re.search(r"\\multicolumn\{(\d\d?)\}\{(?:[^{}]|\{[^{}]*\})*\}", cell)
            content = re.sub(r"\\multirow(?:\[\w\])?\{[^{}]*\}\{[^{}]*\}", "", cell)
            row += [content.replace(span[0], "")] * int(span[1]) if span else [content]
        grid.append(row)
    return grid


def _spaced(lines: list[str]) -> Grid:
    """With only spaces between cells, an empty one could not be seen."""
    for gap in (r"\s{2,}", r"\s+"):
        rows = [re.split(gap, line.strip()) for line in lines]
        if len({len(row) for row in rows}) == 1 < len(rows[0]):
            return rows
    raise LifetestError("its columns cannot be told apart; divide them with tabs, commas or |")


def _plain(cell: str) -> str:
    """Without markup, and with Greek letters and powers of ten in one spelling."""
    cell = re.sub(r"(?<=10)[⁰¹²³⁴-⁹⁻⁺]+", lambda m: f"^{m[0].translate(_SUPERSCRIPTS)}", cell)
    cell = re.sub(r"\\(?:times|cdot)", "×", cell).replace("\\pm", "±")
    cell = re.sub(r"\\(?:var)?([a-zA-Z]+)", _command, cell)
    cell = re.sub(r"\\[,;:! ]|~|&nbsp;|<br ?/?>", " ", cell)
    cell = re.sub(r"[${}`\\\u0302\u0303]|\*\*", "", unicodedata.normalize("NFD", cell))
    cell = re.sub(r"(?<=\d)\s*[×x]\s*10\^\(?([-+−]?\d+)\)?", r"e\1", cell)
    return " ".join(
        re.sub(r"(?:−|–|--)\s?(?=[\d.])", "-", unicodedata.normalize("NFC", cell)).split()
    )


def _command(found: re.Match[str]) -> str:
    """A Greek letter for its command; any other, such as \\hat or \\textbf, only decorates."""
    name = found[1].upper().replace("LAMBDA", "LAMDA")
    try:
        return unicodedata.lookup(
            f"GREEK {'SMALL' if found[1].islower() else 'CAPITAL'} LETTER {name}"
        )
    except KeyError:
        return ""


def spelled_out(text: str) -> str:
    """alpha for α."""

    def name(letter: re.Match[str]) -> str:
        return unicodedata.name(letter[0]).split()[-1].lower().replace("lamda", "lambda")

    return re.sub("[α-ω]", name, unicodedata.normalize("NFKC", text))
