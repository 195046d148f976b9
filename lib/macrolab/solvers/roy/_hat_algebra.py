"""The equilibrium by dynamic hat algebra: yearly changes, from the old tables alone."""

import numpy as np
from threadpoolctl import threadpool_limits

from macrolab.errors import ModelError
from macrolab.solvers.roy._firms import Demand, Market
from macrolab.solvers.roy._means import blend, power_mean, softmax
from macrolab.solvers.roy._moves import Moves, accumulate
from macrolab.solvers.roy._steady_state import SteadyState

MEMORY = 40


@threadpool_limits.wrap(1)  # threads make these thin least-squares problems ten times slower
def solve_in_changes(start: SteadyState, demand: Demand) -> tuple[np.ndarray, Moves, Market]:
    """As `solve_in_levels`. The unknowns are the yearly changes in worth, from year 1 on."""
    old, power, exit_rate = start._moves, start.workers._power, start.workers._exit_rate
    shape, old_flow_share = old.shape, start.flow_value_ratio.to_numpy()
    market = demand.clear(np.zeros_like(demand.log_rental))

    def implied(change: np.ndarray, guess: Market) -> tuple[np.ndarray, Moves, Market]:
        # Each year tilts last year's shares by the change in worth, so the tilts add up.
        rise = np.vstack([np.zeros(change.shape[1]), change.cumsum(axis=0)])
        share, total = softmax(np.log(old.share) + shape * rise[:, None])
        moves = Moves(share, old.log_scale + total[..., None] / shape - rise[:, None], shape)
        moves.share[1, :-1], moves.log_scale[1, :-1] = old.share[:-1], old.log_scale[:-1]
        stocks = accumulate(moves.carried(), exit_rate)
        market = demand.clear(np.log(stocks[1:] / stocks[0]), guess)
        log_wage = np.vstack([rise[0], market.log_wage])
        flow_share = old_flow_share * np.exp(power * (log_wage - rise))
        raises, update = np.diff(log_wage, axis=0), np.zeros_like(rise)
        for year in reversed(range(len(change))):
            # Moves out of year 0 were made before the news, so they miss its jump as well.
            unseen = update[year + 1] + (change[0] if year == 0 else 0)
            future = power_mean(shape, moves.share[year + 1, :-1], unseen)
            update[year] = blend(power, flow_share[year], raises[year], future)
        return update[:-1], moves, market

    change = np.zeros_like(market.log_wage)
    guesses, gaps = [], []
    for _ in range(1000):
        update, moves, market = implied(change, market)
        guesses.append(change.ravel())
        gaps.append((update - change).ravel())
        if not np.isfinite(update).all():
            break
        if np.abs(gaps[-1]).max() < 1e-11:
            return start._worth + change[0], moves, market
        # Anderson acceleration: mix recent guesses so that their gaps nearly cancel.
        guesses, gaps = guesses[-MEMORY:], gaps[-MEMORY:]
        moved, closed = np.diff(guesses, axis=0).T, np.diff(gaps, axis=0).T
        mix = np.linalg.lstsq(closed, gaps[-1])[0]
        step = 0.1 * (gaps[-1] - closed @ mix) - moved @ mix
        change = change + step.reshape(change.shape)
    raise ModelError('Hat algebra did not converge. Try method="levels".')
