"""The equilibrium in levels: Newton's method on the paths of worth and human capital together."""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgesv

from macrolab.errors import ModelError
from macrolab.solvers.roy._firms import Demand, Market
from macrolab.solvers.roy._means import blend
from macrolab.solvers.roy._moves import Moves
from macrolab.solvers.roy._steady_state import SteadyState


class Trial(NamedTuple):
    """A guess for years 1, 2, ..., and how far it is from an equilibrium."""

    path: np.ndarray  # worth, and log human capital over its old level
    gaps: np.ndarray  # in the Bellman equation, and in the law of motion
    market: Market
    share: np.ndarray  # the moves that each year's worth calls for
    origins: np.ndarray  # where each stock came from, as shares
    patience: np.ndarray  # the future's share in lifetime utility


def solve_in_levels(start: SteadyState, demand: Demand) -> tuple[np.ndarray, Moves, Market]:
    """Worth in year 1, the moves into years 0, 1, ..., and the markets of years 1, 2, ..."""
    workers, old_stock = start.workers, start._total(1)
    exit_rate, old_carried = workers._exit_rate, start._moves.carried()

    def attempt(path: np.ndarray, guess: Market) -> Trial:
        worth, supply = path
        market = demand.clear(supply, guess)
        moves, future = workers._choose(worth)
        future = np.vstack([future[1:], future[-1]])  # after the last year nothing changes
        update = blend(workers._power, 1 - workers._discount, market.log_wage, future)
        flows = moves.carried()
        flows[0, :-1] = old_carried[:-1]
        stocks = old_stock * np.exp(np.vstack([np.zeros_like(old_stock), supply[:-1]]))
        flows[:, :-1] *= (1 - exit_rate) * stocks[..., None]
        flows[:, -1] *= exit_rate
        arrived = flows.sum(axis=1)
        gaps = np.array([update, np.log(arrived / old_stock)]) - path
        patience = workers._discount * np.exp(workers._power * (future - update))
        return Trial(path, gaps, market, moves.share, flows / arrived[:, None], patience)

    supply = np.zeros_like(demand.log_rental)
    market = demand.clear(supply)
    common = (market.log_wage @ demand.value)[:, None]
    trial = attempt(np.array([start._worth + common, supply]), market)
    for _ in range(100):
        if np.abs(trial.gaps).max() < 1e-11:
            worth = trial.path[0]
            return worth[0], workers._after_news(start, worth), trial.market
        step = newton_step(trial, workers._shape)
        step /= max(1, np.abs(step - step.mean(axis=2, keepdims=True)).max())
        for length in 0.5 ** np.arange(20):
            shorter = attempt(trial.path + length * step, trial.market)
            if np.linalg.norm(shorter.gaps) < np.linalg.norm(trial.gaps):
                break
        else:
            break
        trial = shorter
    raise ModelError("No equilibrium path was found. Try a smaller shock or frechet_shape.")


def newton_step(trial: Trial, shape: float) -> np.ndarray:
    """Solve the linearized equations with one sweep back in time and one forward.

    With x the step in worth and h the step in log human capital, they read
        x[t] = pay[t] h[t] + ahead[t] x[t+1] + gap,  h[t] = carry[t] h[t-1] + sorting[t] x[t] + gap.
    A last entry of 1 in h lets the matrices hold the gaps too.
    """
    years, size = trial.patience.shape
    identity, patience = np.eye(size), trial.patience[..., None]
    pay = np.dstack([(1 - patience) * trial.market.wage_slopes(), trial.gaps[0]])
    ahead = patience * np.concatenate([trial.share[1:, :-1], trial.share[-1:, :-1]])
    carry = np.zeros((years, size + 1, size + 1))
    carry[:, :-1] = np.dstack([trial.origins[:, :-1].mT, trial.gaps[1]])
    carry[:, -1, -1] = 1
    choosers = trial.origins.copy()
    choosers[0, :-1] = 0  # only entrants can react in year 1
    sorting = np.zeros((years, size + 1, size))
    sorting[:, :-1] = identity * choosers.sum(axis=1)[:, None] - choosers.mT @ trial.share
    sorting *= shape - 1

    rules = np.empty_like(pay)  # x[t] = rules[t] h[t-1]
    response = np.linalg.solve(identity - ahead[-1], pay[-1])  # x[t] = response h[t]
    for year in reversed(range(years)):
        # At this size np.linalg.solve and @ spend most of their time on overhead.
        rules[year] = dgesv(identity - response.dot(sorting[year]), response.dot(carry[year]))[2]
        response = pay[year - 1] + ahead[year - 1].dot(rules[year])
    motion, stocks = carry + sorting @ rules, np.zeros((years + 1, size + 1, 1))
    stocks[0, -1] = 1
    for year in range(years):
        stocks[year + 1] = motion[year].dot(stocks[year])
    return np.array([rules @ stocks[:-1], stocks[1:, :-1]])[..., 0]
