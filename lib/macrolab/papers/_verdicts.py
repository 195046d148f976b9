"""Rows of the scorecard, and the one rule that gives each its verdict."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

import numpy as np

CLOSE_SHARE = 0.02
AIMED = "Aimed at by a fitted value or a chosen reading."


class Row(NamedTuple):
    place: str
    quantity: str
    published: str
    computed: float | str
    verdict: str
    note: str


def last_digit(published: str) -> float:
    """The value of one unit in the last printed place: 0.01 for "0.86"."""
    return 10.0 ** int(Decimal(published).as_tuple().exponent)


def number(
    place: str, quantity: str, published: str, computed: float, note: str = "", aimed: bool = False
) -> Row:
    """A printed number. `published` is text, so that it keeps its printed digits."""
    unit, gap = last_digit(published), abs(computed - float(published))
    if gap <= unit / 2:
        verdict = "matches"
    elif gap <= max(unit, CLOSE_SHARE * abs(float(published))):
        verdict = "close"
    else:
        verdict = "differs"
    return Row(place, quantity, published, float(computed), verdict, _marked(note, aimed))


def claim(
    place: str,
    quantity: str,
    published: str,
    computed: str,
    holds: bool | np.bool_ | Iterable[bool | np.bool_],
    note: str = "",
    aimed: bool = False,
) -> Row:
    """A claim in words. `holds` has one truth value for each of its testable parts."""
    share = np.array(list(holds) if isinstance(holds, Iterable) else holds).mean()
    verdict = "matches" if share == 1 else "close" if share > 0.5 else "differs"
    return Row(place, quantity, published, computed, verdict, _marked(note, aimed))


def _marked(note: str, aimed: bool) -> str:
    return f"{AIMED} {note}".strip() if aimed else note
