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
_BRACED = r"\{(?:[^{}]|\{[^{}]*\})*\}"
_FOOTNOTES = re.compile(
    rf"\\(?:tnote|textsuperscript|footnote|(?:text)?color)(?:\[[^]]*\])?{_BRACED}"
)
_STACKS = re.compile(
    rf"\\(?:makecell|shortstack|thead)(?:\[\w+\])?({_BRACED})"
    rf"|\\begin\{{tabular\}}(?:\[\w\])?{_BRACED}([^&]*?)\\end\{{tabular\}}"
)
# Commands that only change how something looks. Any other stays as a word, and so is noticed.
_DECORATIONS = re.compile(
    r"(?:wide)?(?:hat|tilde)|(?:text|math)(?:bf|it|rm|sf|tt|sc)?|bm|boldsymbol|bf|bfseries|it|rm|emph"
    r"|underline|left|right|makecell|shortstack|thead|mbox|num|operatorname|displaystyle|quad"
)
_SYMBOLS = {
    **dict.fromkeys(["minus", "textminus", "textendash"], "-"),
    **dict.fromkeys(["lvert", "rvert", "vert"], "|"),
    **{"times": "×", "cdot": "×", "pm": "±", "leq": "≤", "le": "≤", "geq": "≥", "ge": "≥"},
    **{"textless": "<", "textgreater": ">", "textemdash": "—", "dagger": "†", "ast": "*"},
}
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
    body = re.sub(r"(?<!\\)%.*", "", text)
    if "\\multirow{-" in body:
        raise LifetestError("move each \\multirow{-n} label up to the first of its rows")
    body = _STACKS.sub(lambda stack: (stack[1] or stack[2]).replace("\\\\", " "), body)
    body = _RULES.sub("", body)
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
    cell = re.sub(r"\\([a-zA-Z]+)", _command, _FOOTNOTES.sub("", cell))
    cell = re.sub(r"\\[,;:! ]|~|&nbsp;|<br ?/?>", " ", cell)
    cell = re.sub(r"[${}`\\\u0302\u0303]|\*\*", "", unicodedata.normalize("NFD", cell))
    cell = re.sub(r"(?<=\d)\s*[×x]\s*10\^\(?([-+−]?\d+)\)?", r"e\1", cell)
    cell = re.sub(r"(?<=[\d)])\^[a-z*†‡]+|(?<=\d)(?:--|–)(?=\d)", " ", cell)  # a mark; a range
    cell = re.sub(r"(?:−|–|--)\s?(?=[\d.])", "-", unicodedata.normalize("NFC", cell))
    return " ".join(cell.split())


def _command(found: re.Match[str]) -> str:
    if _DECORATIONS.fullmatch(name := found[1]):
        return ""
    letter = name.removeprefix("var").upper().replace("LAMBDA", "LAMDA")
    try:
        return unicodedata.lookup(
            f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {letter}"
        )
    except KeyError:
        return _SYMBOLS.get(name, f" {name} ")


def spelled_out(text: str) -> str:
    """alpha for α."""

    def name(letter: re.Match[str]) -> str:
        return unicodedata.name(letter[0]).split()[-1].lower().replace("lamda", "lambda")

    return re.sub("[α-ω]", name, unicodedata.normalize("NFKC", text))
