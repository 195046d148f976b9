"""Figures, tables and explorers that look the same in a notebook, on the site and in print."""

from macrolab.display._controls import Choice, Slider
from macrolab.display._download import download
from macrolab.display._explorer import Explorer
from macrolab.display._panels import Panel
from macrolab.display._plot import plot_panels
from macrolab.display._scorecard import scorecard_table
from macrolab.display._show import show
from macrolab.display._style import COLORS, figure
from macrolab.display._table import table

__all__ = [
    "COLORS",
    "Choice",
    "Explorer",
    "Panel",
    "Slider",
    "download",
    "figure",
    "plot_panels",
    "scorecard_table",
    "show",
    "table",
]
