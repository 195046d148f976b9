"""Slow adoption of ideas: unsigned lecture notes on a cut-down Comin and Gertler (2006).

Equation numbers and published values are those of the notes, not of the article.
"""

from macrolab.papers.comin_gertler._economy import Economy, solve

__all__ = ["Economy", "solve"]
