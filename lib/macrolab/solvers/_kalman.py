"""The Kalman filter and smoother.

Each period, forecast the joint vector x = [s, y] from last period's state. Then learn its
observed elements one at a time, which needs no matrix inverse and skips a missing value.
"""

from typing import NamedTuple

import numba
import numpy as np

from macrolab.errors import ModelError
from macrolab.solvers._state_space import StateSpace, state_covariance, without_trend

_PREDICTABLE = 1e-11  # a forecast variance this far below the series' own variance is zero
_CONVERGED = 1e-14


def _compiled(function):  # type: ignore[no-untyped-def]
    try:
        return numba.njit(cache=True)(function)
    except RuntimeError:  # no folder to keep the cache in is writable
        return numba.njit(function)


@_compiled
def _filter(
    motion: np.ndarray, noise: np.ndarray, start: np.ndarray, data: np.ndarray, keep: bool
) -> tuple[float, int, np.ndarray, np.ndarray]:
    """Return the log-likelihood, where it failed (or -1), and what the smoother needs."""
    (periods, series), (size, states) = data.shape, motion.shape
    gains = np.zeros((periods if keep else 1, series, size))
    surprises = np.zeros((periods, series))  # forecast errors over their variances
    state, mean, gain = np.zeros(states), np.zeros(size), np.zeros((series, size))
    variance, spread, log_spread = start.copy(), np.ones(series), np.zeros(series)
    half, transposed = motion @ start, np.ascontiguousarray(motion.T)
    joint = half @ transposed + noise
    floor = _PREDICTABLE * np.diag(joint)[states:]
    total, converged = 0.0, False
    for t in range(periods):
        complete = True
        for j in range(series):
            complete = complete and not np.isnan(data[t, j])
        # Variances do not depend on the data, so once they stop changing the gains can be reused.
        if not (converged and complete):
            np.dot(motion, variance, half)
            np.dot(half, transposed, joint)
            joint += noise
            for j in range(series):
                if not np.isnan(data[t, j]):
                    spread[j] = joint[states + j, states + j]
                    if not spread[j] > floor[j]:
                        return 0.0, t * series + j, gains, surprises
                    log_spread[j] = np.log(2 * np.pi * spread[j])
                    _learn(joint, states + j, gain[j])
            converged = _carry_over(joint, variance) and complete
        np.dot(motion, state, mean)
        for j in range(series):
            if not np.isnan(data[t, j]):
                error = data[t, j] - mean[states + j]
                surprises[t, j] = error / spread[j]
                total -= (log_spread[j] + error * surprises[t, j]) / 2
                for a in range(size):
                    mean[a] += gain[j, a] * error
                    gains[t if keep else 0, j, a] = gain[j, a]
        for a in range(states):
            state[a] = mean[a]
    return total, -1, gains, surprises


@_compiled
def _learn(joint: np.ndarray, seen: int, gain: np.ndarray) -> None:
    """Condition a covariance matrix on one element, and store the regression on that element."""
    spread = joint[seen, seen]
    for a in range(len(gain)):
        gain[a] = joint[seen, a] / spread
    for a in range(len(gain)):
        covariance = gain[a] * spread
        for b in range(len(gain)):
            joint[a, b] -= covariance * gain[b]


@_compiled
def _carry_over(joint: np.ndarray, variance: np.ndarray) -> bool:
    """Keep the states' block for next period, and say whether it has stopped changing."""
    same = True
    for a in range(len(variance)):
        for b in range(a + 1):
            new = (joint[a, b] + joint[b, a]) / 2
            same = same and (new - variance[a, b]) ** 2 <= _CONVERGED**2 * abs(
                joint[a, a] * joint[b, b]
            )
            variance[a, b] = variance[b, a] = new
    return same


class Filtered(NamedTuple):
    log_likelihood: float
    system: StateSpace
    start: np.ndarray  # the covariance of the state before the first period
    gains: np.ndarray
    surprises: np.ndarray


def run_filter(
    system: StateSpace, data: np.ndarray, names: list[str], keep: bool = False
) -> Filtered:
    """Filter deviations from the steady state. Shocks have variance 1; `names` label Z's rows."""
    start = state_covariance(system.T, system.R)
    if start is None:
        system, drifting = without_trend(system)
        start = state_covariance(system.T, system.R)
        if drifting.any() or start is None:
            raise ModelError(
                f"{names[drifting.argmax()]!r} has a unit root, so there is no stationary "
                "distribution to start the filter from. Observe its growth rate instead."
            )
    T, R, Z, D = system
    motion, impact = np.vstack([T, Z]), np.vstack([R, D])
    total, failed, gains, surprises = _filter(
        np.ascontiguousarray(motion), impact @ impact.T, start, np.ascontiguousarray(data), keep
    )
    if failed >= 0:
        row, series = divmod(failed, len(names))
        raise ModelError(
            f"The likelihood is singular: in row {row} the model predicts {names[series]!r} "
            f"exactly from the other data. There are {len(names)} observed series and "
            f"{impact.any(axis=0).sum()} shock(s) that move the model, and each series needs a "
            "source of surprise of its own. Drop a series, or add a measurement error as a shock."
        )
    return Filtered(total, system, start, gains, surprises)


def smooth(filtered: Filtered) -> tuple[np.ndarray, np.ndarray]:
    """The expected shocks and starting state given all the data, by one pass backward.

    `score` is the slope of the log-likelihood of all later data with respect to x.
    """
    _, (T, R, Z, D), start, gains, surprises = filtered
    motion, impact, states = np.vstack([T, Z]), np.vstack([R, D]), len(T)
    shocks, later = np.zeros((len(gains), R.shape[1])), np.zeros(states)
    for t in reversed(range(len(gains))):
        score = np.concatenate([later, np.zeros(len(Z))])
        for j in reversed(range(len(Z))):
            score[states + j] += surprises[t, j] - gains[t, j] @ score
        shocks[t], later = score @ impact, score @ motion
    return shocks, start @ later
