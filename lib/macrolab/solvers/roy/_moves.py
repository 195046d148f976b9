"""Where workers go and what the move does to their human capital, and the totals that follow."""

import math
from typing import NamedTuple

import numpy as np

from macrolab.solvers.roy._means import perron_root


class Moves(NamedTuple):
    """Arrays by origin and destination, perhaps by year first. The last origin is the entrants.

    Given the move, human capital grows by a Fréchet factor with `log_scale` and `shape`.
    """

    share: np.ndarray
    log_scale: np.ndarray
    shape: float

    def carried(self, power: float = 1) -> np.ndarray:
        """What one unit of h**power in each origin brings to each destination."""
        return self.share * np.exp(power * self.log_scale) * math.gamma(1 - power / self.shape)

    def at(self, years: int | slice | np.ndarray) -> "Moves":
        return Moves(self.share[years], self.log_scale[years], self.shape)


def stationary(matrix: np.ndarray, inflow: np.ndarray, survival: float) -> np.ndarray:
    """The row vector that solves total = inflow + survival * total @ matrix; inf if none does."""
    if survival * perron_root(matrix) >= 1:
        return np.full(len(matrix), np.inf)
    return np.linalg.solve(np.eye(len(matrix)) - survival * matrix.T, inflow)


def accumulate(matrices: np.ndarray, exit_rate: float, burn_in: int | None = None) -> np.ndarray:
    """Totals by year, when `matrices[t]` leads into year t and `matrices[0]` ruled before.

    Everyone is an entrant `burn_in` years before year 0. `None` starts from the steady state.
    """
    inflow, kept = exit_rate * matrices[:, -1], (1 - exit_rate) * matrices[:, :-1]
    totals = np.empty_like(inflow)
    totals[0] = stationary(kept[0], inflow[0], 1) if burn_in is None else matrices[0, -1]
    if np.isinf(totals[0]).any():
        return np.full_like(totals, np.inf)
    for _ in range(burn_in or 0):
        totals[0] = inflow[0] + totals[0] @ kept[0]
    for year in range(1, len(totals)):
        totals[year] = inflow[year] + totals[year - 1] @ kept[year]
    return totals


def log_totals(moves: Moves, exit_rate: float, burn_in: int | None) -> list[np.ndarray]:
    """Totals of 1, log h and (log h)**2: one linear recursion in three blocks."""
    mean = moves.log_scale + np.euler_gamma / moves.shape
    step = moves.share * mean
    square = moves.share * (mean**2 + math.pi**2 / (6 * moves.shape**2))
    share, zero = moves.share[:, :-1], np.zeros_like(moves.share[:, :-1])
    blocks = [
        [share, step[:, :-1], square[:, :-1]],
        [zero, share, 2 * step[:, :-1]],
        [zero, zero, share],
        [moves.share[:, -1:], step[:, -1:], square[:, -1:]],
    ]
    return np.split(accumulate(np.block(blocks), exit_rate, burn_in), 3, axis=1)
