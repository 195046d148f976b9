"""From a file's bytes to its table: the encoding, the separator, the header and the rows."""

import codecs
import csv
import io
import itertools
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from macrolab.data._dates import readings
from macrolab.data._numbers import MISSING, is_number
from macrolab.errors import ModelError

_DATE_NAME = re.compile(
    r"(observation|obs|time|ref)?[ _]?(dates?|datum|fecha|time|period|quarter|month|year|day)", re.I
)
_SUMMARY = re.compile(r"(grand |sub)?(total|sum|average|mean|count|rows)", re.I)
_FOOTNOTE = re.compile(r"source|note|quelle|fuente|downloaded|retrieved|last updated|©", re.I)
_DOWN = (
    "The dates must run down one column, written like 1948-01-31, 1948Q1 or Jan 1948, with each "
    "series in a column beside them."
)
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
          codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}  # fmt: skip


class Row(NamedTuple):
    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def has_numbers(self, date_column: int) -> bool:
        return any(is_number(cell) for i, cell in enumerate(self.cells) if i != date_column)


def decode(content: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether its encoding had to be guessed."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF")):
        raise ModelError("this is a workbook, an archive or a PDF. Save the table as CSV.")
    known = encoding or next((v for k, v in _MARKS.items() if content.startswith(k)), None)
    if not known and content[:400].count(0) > len(content[:400]) / 4:
        known = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        return content.decode(known or "utf-8"), False
    except (UnicodeError, LookupError) as error:
        if known:
            raise ModelError(f"cannot read it as {known} ({error}). Pass encoding=.") from error
        return content.decode("cp1252", errors="replace"), True


def split(text: str, separator: str | None) -> tuple[list[Row], str]:
    """The rows that are not blank, split by the separator that best reveals dates and numbers."""

    def score(candidate: str) -> int:
        rows: list[list[str]] = []
        with suppress(ModelError):  # the rows above an open quotation mark still count
            rows.extend(row.cells for row in itertools.islice(_rows(text, candidate), 200))
        plain = [
            [is_number(c) or c.lower() in MISSING or bool(readings(c)) for c in r] for r in rows
        ]
        dated = [len(cells) > 1 and any(map(readings, cells)) for cells in rows]
        return sum(date * (1 + all(flags)) for date, flags in zip(dated, plain, strict=True))

    text = re.sub("[\ufeff\u200b\u200e\u200f\x1a\0]", "", text)
    text = re.sub("[\xa0\u2009\u202f\u3000]", " ", text)
    text = re.sub("[０-９．－／]", lambda wide: chr(ord(wide[0]) - 0xFEE0), text)
    if not text.strip():
        raise ModelError("the file is empty.")
    separator = separator or max("\t;,| ", key=score)
    return list(_rows(text, separator)), separator


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline=None)
    lines_read = (line.strip().replace("\t", " ") for line in lines) if separator == " " else lines
    reader, line = csv.reader(lines_read, delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if any(re.search(rf"\n\S*\d{re.escape(separator)}", cell) for cell in cells):
                raise csv.Error("it swallows the rows below")
            # Spreadsheets guard text as ="text" or 'text.
            cells = [
                re.sub(r"""^="(.*)"$|^'(.*?)'?$""", r"\1\2", " ".join(c.split())) for c in cells
            ]
            if any(cells):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise ModelError(f"line {line}: a quotation mark is left open ({error}).") from error


def find_table(rows: list[Row], notes: list[str]) -> tuple[Row | None, list[Row], int]:
    """The header, the dated rows and the column of dates, without titles and footnotes."""
    wide = [r for r in rows[:200] if sum(map(_spells_a_date, r.cells)) > max(2, len(r.cells) / 2)]
    if len(wide) == 1 and not any(map(_spells_a_date, (row.at(0) for row in rows[1:200]))):
        raise ModelError(f"line {wide[0].line} has dates across the page. {_DOWN}")
    header, column = _named_header(rows)
    if header:
        rows = [row for row in rows if row.line > header.line and row.cells != header.cells]
        header, rows = _join_year_and_period(header, rows, column)
    rows_only = [row for row in rows if not row.cells[0].startswith("#")]
    dated = [row for row in rows_only if readings(row.at(column))]
    filled = [row for row in dated if row.has_numbers(column)]
    if not filled:
        raise ModelError(f"found no rows with a date and a number. {_DOWN}")
    if header is None:
        above = [r for r in rows if r.line < filled[0].line and not readings(r.at(column))]
        header = _plain_header(above, filled[0], column)
    start = header.line if header else 0
    dated = [row for row in dated if row.line > start]
    for row in rows_only:
        if row.line <= start or readings(row.at(column)):
            continue
        inside = dated[0].line < row.line < dated[-1].line
        if not inside and _FOOTNOTE.match(next(filter(None, row.cells))):
            continue
        if inside or row.has_numbers(column) or re.match(r"\d{4}\S*$", row.at(column)):
            if inside or not _SUMMARY.match(next(filter(None, row.cells))):
                raise ModelError(f"line {row.line}: {row.at(column)!r} is not a date.")
            notes.append(f"Line {row.line} has no date and was left out.")
    return header, dated, column


def _spells_a_date(cell: str) -> bool:
    return bool(readings(cell)) and not is_number(cell)


def _named_header(rows: list[Row]) -> tuple[Row | None, int]:
    """The last row above the data that names a column of dates; else the likeliest column."""
    best: tuple[Row | None, int] | None = None
    for row, below in ((row, rows[k + 1 : k + 8]) for k, row in enumerate(rows[:200])):
        if best and readings(row.at(best[1])):
            break
        names = [i for i, cell in enumerate(row.cells) if _DATE_NAME.fullmatch(cell.lstrip("# "))]
        names = [i for i in names if any(readings(other.at(i)) for other in below)]
        if names and not any(map(_spells_a_date, row.cells)):
            full = [i for i in names if row.at(i).lower() != "year"]
            full = [i for i in full if any(readings(other.at(i)) for other in below)]
            best = row, (full or names)[0]
    if best:
        return best
    # Unnamed, a column of plain numbers such as 1948 counts as dates only if it comes first.
    spelled = [i for r in rows[:200] for i, c in enumerate(r.cells) if _spells_a_date(c)]
    column = max(sorted(set(spelled)), key=spelled.count, default=0)
    first = sum(bool(readings(row.at(0))) for row in rows[:200])
    return None, column if spelled.count(column) >= first else 0


def _plain_header(above: list[Row], first: Row, column: int) -> Row | None:
    """The lowest row above the data with a name over each number."""
    needed = [i for i, cell in enumerate(first.cells) if i != column and is_number(cell)]
    named = [row for row in above if row.at(needed[-1]) and not is_number(row.at(needed[-1]))]
    if not named and above and column == 0 and len(above[-1].cells) == len(first.cells) - 1:
        return Row(above[-1].line, ["", *above[-1].cells])  # R puts no name over its row names
    return named[-1] if named else None


def _join_year_and_period(header: Row, rows: list[Row], column: int) -> tuple[Row, list[Row]]:
    """Make one date of the columns year and quarter, or year, month and perhaps day."""
    names = [cell.lower() for cell in header.cells]
    parts = [n for n in ("quarter", "qtr", "month", "period") if n in names][:1]
    if names[column] != "year" or not parts:
        return header, rows
    others = [names.index(name) for name in parts + ["day"] * ("day" in names)]
    letter = {"quarter": "Q", "qtr": "Q", "month": "" if len(others) > 1 else "M"}.get(parts[0], "")

    def joined(row: Row) -> Row:
        year, period, *day = (row.at(i).removesuffix(".0") for i in (column, *others))
        date = " ".join([year, letter * period.isdigit() + period, *day]).strip()
        cells = ["" if i in others else cell for i, cell in enumerate(row.cells)]
        return Row(row.line, [*cells[:column], date, *cells[column + 1 :]])

    blanked = ["" if i in others else cell for i, cell in enumerate(header.cells)]
    return Row(header.line, blanked), [joined(row) for row in rows]
