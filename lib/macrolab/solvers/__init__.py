"""Numerical methods. They know no paper, and draw nothing."""

from macrolab.solvers._model import Model
from macrolab.solvers._names import Label
from macrolab.solvers._solution import Smoothed, Solution

__all__ = ["Label", "Model", "Smoothed", "Solution"]
