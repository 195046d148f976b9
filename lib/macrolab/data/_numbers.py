"""Numbers as people write them: decimal commas, grouped digits, signs and units."""

import math
import re

from macrolab.errors import ModelError

MISSING = {"", ".", "..", "...", "…", "-", "--", "–", "—", ":", "na", "n/a", "n.a.", "#n/a", "#na",
           "(na)", "<na>", "nan", "nd", "null", "none"}  # fmt: skip
_UNITS = re.compile(r"\s*[%$€£¥]\s*")
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)"
        rf"(?:\d*|[1-9]\d{{0,2}}([{group} '’])(?:\d\d\1)*(?:\d{{3}}\1)*\d{{3}})"  # one kind of gap
        rf"([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, group in (".,", ",.")
}


def number(text: str, mark: str) -> float | None:
    """The value if the decimal mark is `mark`, NaN if it is missing, None if it is no number."""
    if text.lower() in MISSING:
        return math.nan
    text = _UNITS.sub("", text).replace("−", "-").replace("–", "-")
    if text[:1] + text[-1:] == "()" or text.endswith("-"):  # accountants' negatives
        text = "-" + text.removeprefix("(")[:-1]
    if len(text) > 60 or not _FORMS[mark].fullmatch(text):
        return None
    value = float(re.sub(rf"[^\deE+{mark}-]", "", text).replace(",", "."))
    return value if math.isfinite(value) else None


def is_number(text: str) -> bool:
    return text.lower() not in MISSING and any(number(text, mark) is not None for mark in ".,")


def read_numbers(
    columns: dict[str, list[str]],
    lines: list[int],
    separator: str,
    decimal: str | None,
    notes: list[str],
) -> dict[str, list[float | None]]:
    """Each column's values. Where a column leaves the decimal mark open, the others settle it."""
    options = {}
    for name, cells in columns.items():
        tries = {mark: [number(cell, mark) for cell in cells] for mark in decimal or ".,"}
        options[name] = {mark: values for mark, values in tries.items() if None not in values}
        if not options[name]:
            mark = min(tries, key=lambda mark: tries[mark].count(None))
            i = tries[mark].index(None)
            raise ModelError(
                f"line {lines[i]}: {cells[i]!r} in column {name!r} is not a number with the "
                f"decimal mark {mark!r}. Correct it, or leave it empty if it is missing."
            )
    seen = {next(iter(found)) for found in options.values() if len(found) == 1}
    result = {}
    for name, found in options.items():
        mark, cells = next(iter(found)), columns[name]
        unclear = [i for i, c in enumerate(cells) if re.search(r"\d[.,]\d", c) and len(found) > 1]
        if unclear and len(seen) == 1:
            [mark] = seen
        elif unclear:
            mark = "," if "," in cells[unclear[0]] else "."
            doubt = (
                f"line {lines[unclear[0]]}: the {mark!r} in {cells[unclear[0]]!r} could mark "
                "decimals or thousands. Pass decimal='.' or decimal=','."
            )
            if (mark == ",") != (separator == ";"):
                raise ModelError(doubt)
            if separator != ",":
                notes.append(f"{doubt} It was read as decimals.")
        result[name] = found[mark]
    return result
