"""Quarterly averages that hide no gap."""

import warnings
from typing import TypeVar

import pandas as pd

from macrolab.data._dates import calendar
from macrolab.errors import ModelError, ModelWarning

Data = TypeVar("Data", pd.DataFrame, pd.Series)


def quarterly(data: Data) -> Data:
    """Average monthly series over each quarter. Quarterly series pass through.

    A quarter that lacks one of its months is NaN, with a warning unless it lies at an end of the
    series. The result is dated by each quarter's first day.
    """
    index = getattr(data, "index", None)
    if not isinstance(index, pd.DatetimeIndex) or index.empty or index.hasnans:
        raise ModelError("quarterly needs a Series or DataFrame with a date for every row.")
    if index.has_duplicates:
        raise ModelError(f"The date {index[index.duplicated()][0]:%Y-%m-%d} appears twice.")
    months = calendar(list(index.date))[2]
    if months not in (1, 3):
        raise ModelError(
            "quarterly needs monthly or quarterly data. Average daily or weekly data by month "
            'first, with data.resample("MS").mean().'
        )
    if not all(map(pd.api.types.is_numeric_dtype, pd.DataFrame(data).dtypes)):
        raise ModelError("quarterly can average only numbers. Drop the columns of text.")
    quarters = data.resample("QS")
    result = quarters.mean().where(quarters.count() == 3 // months)
    holes = pd.DataFrame(result.isna() & result.ffill().notna() & result.bfill().notna())
    if len(lacking := holes.index[holes.any(axis=1)].to_period("Q")):
        message = f"Left {len(lacking)} incomplete quarter(s) as NaN, the first {lacking[0]}."
        warnings.warn(message, ModelWarning, stacklevel=2)
    return result
