"""Choose units for equations and variables that bring every derivative near 1.

Rank tests and tolerances then mean the same whether output is in dollars or in trillions.
"""

from functools import lru_cache

import numpy as np
from scipy.linalg import lapack


def balance(
    rows: np.ndarray, columns: np.ndarray, values: np.ndarray, shape: tuple[int, int]
) -> tuple[np.ndarray, np.ndarray]:
    """Factors for the rows and columns of a sparse matrix: powers of 2, so they add no error.

    A regression of log |entry| on row and column effects finds the units. Then the largest
    entry of each row, and of each column, is brought to 1.
    """
    height, width = shape
    if not values.all():
        rows, columns, values = (part[values != 0] for part in (rows, columns, values))
    logs = np.log2(np.abs(values))
    sums = np.concatenate([np.bincount(rows, logs, height), np.bincount(columns, logs, width)])
    regression = _normal_equations(rows.tobytes(), columns.tobytes(), height, width)
    across = -lapack.dpotrs(regression, sums)[0][height:]
    down = -_largest(logs + across[columns], rows, height)
    across = -_largest(logs + down[rows], columns, width)
    return np.exp2(down), np.exp2(across)


def _largest(logs: np.ndarray, groups: np.ndarray, count: int) -> np.ndarray:
    largest = np.full(count, -np.inf)
    np.maximum.at(largest, groups, logs)
    return np.where(largest > -np.inf, np.rint(largest), 0.0)


@lru_cache(maxsize=8)
def _normal_equations(rows: bytes, columns: bytes, height: int, width: int) -> np.ndarray:
    """They depend only on where the entries are, so each model factors them once."""
    i, j = np.frombuffer(rows, dtype=int), np.frombuffer(columns, dtype=int) + height
    # The ridge settles the one free constant: doubling all rows and halving all columns.
    matrix = 1e-9 * np.eye(height + width)
    for pair in ((i, i), (i, j), (j, i), (j, j)):
        np.add.at(matrix, pair, 1.0)
    return lapack.dpotrf(matrix)[0]
