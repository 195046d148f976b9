"""Checking answers, handing out problem sets and grading them."""

from macrolab.course._check import check

__all__ = ["check"]
