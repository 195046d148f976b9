"""Rebuild the shipped US series from the FRED copies in the puremacro wheel.

pip download --no-deps puremacro==5.7.1
python tools/extract_us_series.py puremacro-5.7.1-py3-none-any.whl
"""

import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

TARGET = Path(__file__).resolve().parents[1] / "lib" / "macrolab" / "data" / "us_series.csv"
HEADING = """\
# US series from the Bureau of Economic Analysis and the Bureau of Labor Statistics, by way of FRED.
# Taken from the copies in puremacro 5.7.1 (files dated 2026-10-24; GDP there ends in 2026Q1).
# The book's data page defines each column. Rebuild with tools/extract_us_series.py.
"""


def extract(wheel: zipfile.ZipFile) -> pd.DataFrame:
    def read(path: str) -> pd.DataFrame:
        frame = pd.read_csv(wheel.open(f"puremacro/{path}.csv"), index_col=0, comment="#")
        quarters = frame.groupby(pd.PeriodIndex(frame.index, freq="Q"))
        return quarters.mean().where(quarters.count() == quarters.size().max())

    def level(growth: pd.Series) -> pd.Series:
        """An index that is 100 in the quarter before the first growth rate."""
        start = pd.Series([0.0], index=growth.index[:1] - 1)
        return 100 * np.exp(pd.concat([start, growth]).cumsum() / 100)

    labor, growth = read("datasets/data/gali1999"), read("dsge/_sw07_data")
    jolts = read("replication/data/beveridge18_us")
    series = {
        "gdp": read("datasets/data/GDPC1")["GDPC1"],
        "investment": read("datasets/data/GPDIC1")["GPDIC1"],
        "population": labor["cnp16ov"],
        "hours": labor["hoanbs"],
        "unemployment_rate": read("datasets/data/UNRATE")["UNRATE"],
        "unemployed": jolts["unemp_level"],
        "vacancies": jolts["v_level"],
        "consumption_per_adult": level(growth["cons_growth"]),
        "fixed_investment_per_adult": level(growth["inv_growth"]),
        "real_wage": level(growth["wage_growth"]),
    }
    # The household survey has no October 2025, so the extract stops just before it.
    return pd.DataFrame(series).loc["1948Q1":"2025Q3"].rename_axis("quarter").round(4)


if __name__ == "__main__":
    with zipfile.ZipFile(sys.argv[1]) as wheel:
        table = extract(wheel).to_csv(lineterminator="\n")
    TARGET.write_text(HEADING + table, encoding="utf-8", newline="\n")
