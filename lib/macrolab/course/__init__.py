"""Checking answers, handing out problem sets and grading them."""

from macrolab.course._assert_close import assert_close
from macrolab.course._check import check

__all__ = ["assert_close", "check"]
