"""The nine-occupation transition in plain NumPy and the paper's own symbols.

It shares no code with the library. It is the tests' second opinion and the benchmark's baseline,
so it is written as a capable student would: vectorized markets, and Anderson acceleration.
Risk aversion must not be 1, nor any task shape 0, and occupations have unit elasticity.
"""

from math import gamma as Gamma

import numpy as np


def transition(economy, years=200):
    """Wages, output and human capital in years 1 to `years`, at the parameters of `economy`."""
    p, workers = economy.parameters, economy.steady_state.workers
    alpha, gamma, delta = p["frechet_shape"], p["risk_aversion"], p["exit_rate"]
    b, nu = p["discount_factor"] * (1 - delta), np.array(p["task_shape"])
    pi0 = p["initial_labor_share"] / (1 - p["structures_share"])
    elapsed = np.minimum(np.arange(1, years + 1), p["shock_years"])[:, None]
    r = (1 + p["equipment_efficiency_growth"]) ** -elapsed
    offer = (workers.transferability * workers.frechet_scale).to_numpy()
    pull = (offer * workers.utility_cost.to_numpy() ** (1 / (1 - gamma))) ** alpha
    factor = np.sign(1 - gamma) * b * Gamma(1 - (1 - gamma) / alpha)

    def bellman(w, v):
        total = pull[:-1] @ abs(v) ** (alpha / (1 - gamma))
        return w ** (1 - gamma) / (1 - gamma) + factor * total ** ((1 - gamma) / alpha)

    def stationary(w, v):
        while abs((new := bellman(w, v)) - v).max() > 1e-12:
            v = new
        return new

    def carried(v):
        weights = pull * abs(v) ** (alpha / (1 - gamma))
        mu = weights / weights.sum(axis=1, keepdims=True)
        return Gamma(1 - 1 / alpha) * offer * mu ** (1 - 1 / alpha)

    def clear(supply, log_w):
        for _ in range(100):
            log_c = -np.log(pi0 * np.exp(-nu * log_w) + (1 - pi0) * r**-nu) / nu
            pi = pi0 * np.exp(nu * (log_c - log_w))
            excess = log_w + np.log(supply) - np.log(pi / pi0)
            slope = 1 + nu * (1 - pi)
            weight = shares * pi / slope
            log_y = ((weight * excess).sum(axis=1) - log_c @ shares) / weight.sum(axis=1)
            step = (log_y[:, None] - excess) / slope
            log_w = log_w + step
            if abs(step).max() < 1e-12:
                return log_w, log_y
        raise RuntimeError("The markets did not clear.")

    last = stationary(np.ones(len(nu)), np.full(len(nu), 1 / (1 - gamma)))
    old = carried(last)
    start = delta * old[-1] @ np.linalg.inv(np.eye(len(nu)) - (1 - delta) * old[:-1])
    shares, log_w, guesses, gaps = start / start.sum(), np.zeros((years, len(nu))), [], []
    for _ in range(500):
        w, v, H = np.exp(log_w), np.empty_like(log_w), np.empty_like(log_w)
        v[-1] = last = stationary(w[-1], last)
        for t in reversed(range(years - 1)):
            v[t] = bellman(w[t], v[t + 1])
        H[0] = delta * carried(v[0])[-1] + (1 - delta) * start @ old[:-1]
        for t in range(1, years):
            M = carried(v[t])
            H[t] = delta * M[-1] + (1 - delta) * H[t - 1] @ M[:-1]
        cleared, log_y = clear(H / start, log_w)
        guesses, gaps = [*guesses[-20:], log_w.ravel()], [*gaps[-20:], (cleared - log_w).ravel()]
        if abs(gaps[-1]).max() < 1e-9:
            return np.exp(cleared), np.exp(log_y), H
        moved, closed = np.diff(guesses, axis=0).T, np.diff(gaps, axis=0).T
        mix = np.linalg.lstsq(closed, gaps[-1])[0]
        log_w = log_w + (0.1 * (gaps[-1] - closed @ mix) - moved @ mix).reshape(log_w.shape)
    raise RuntimeError("The path of wages did not converge.")
