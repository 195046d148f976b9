"""Small models with known answers."""

import numpy as np

from macrolab import Model


def toy(*equations, variables="x", shocks="e", size=1.0, **parameters):
    """A model whose variables are guessed to be 0, with one-letter names."""
    return Model(equations, parameters, dict.fromkeys(shocks, size), dict.fromkeys(variables, 0))


def growth(**changes):
    return Model(
        equations={
            "Euler": "1/c = beta/c(+1) * (alpha*A*exp(z(+1))*k^(alpha-1) + 1 - delta)",
            "Resources": "c + k = A*exp(z)*k(-1)^alpha + (1-delta)*k(-1)",
            "Technology": "z = rho*z(-1) + e",
        },
        parameters={"alpha": 0.36, "beta": 0.99, "delta": 0.025, "rho": 0.9, "A": 1.0},
        shocks={"e": 0.01},
        steady_state={"c": 2.0, "k": 30.0, "z": 0},
    ).with_parameters(changes)


def full_depreciation_path(p, start, shocks):
    """With delta = 1 the growth model saves the share alpha*beta of output, exactly."""
    k, z, rows = start, 0.0, []
    for shock in shocks:
        z = p["rho"] * z + shock
        output = p["A"] * np.exp(z) * k ** p["alpha"]
        k = p["alpha"] * p["beta"] * output
        rows.append([output - k, k, z])
    return np.array(rows)


def random_linear(seed, n=5, m=3, spread=0, offset=False):
    """A model built backward from its solution y = P y(-1) + Q e, in units up to 10**spread.

    With `offset`, most steady-state levels are not zero, and say nothing of the units.
    """
    rng = np.random.default_rng(seed)

    def contraction(radius):
        matrix = rng.normal(size=(n, n)) * (rng.random(n) < 0.7) + np.diag(np.eye(n)[0])
        return radius * matrix / max(np.abs(np.linalg.eigvals(matrix)).max(), 1)

    P, F, Q = contraction(0.9), contraction(0.8), rng.normal(size=(n, m))
    mix = np.linalg.qr(rng.normal(size=(n, n)))[0] * 10 ** rng.uniform(-spread, spread, (n, 1))
    units = 10 ** rng.uniform(-spread, spread, n)
    levels = 10 ** rng.uniform(-spread, spread, n) * (rng.random(n) < 0.8) * offset
    blocks = {"(+1)": -mix @ F, "": mix @ (np.eye(n) + F @ P), "(-1)": -mix @ P}
    equations = [
        " + ".join(
            [
                f"{float(M[i, j] / units[j])!r}*(y{j}{date} - {levels[j]})"
                for date, M in blocks.items()
                for j in range(n)
                if M[i, j]
            ]
            + [f"{float(-(mix @ Q)[i, j])!r}*e{j}" for j in range(m)]
        )
        for i in range(n)
    ]
    steady = {f"y{j}": level for j, level in enumerate(levels)}
    model = Model(equations, {}, {f"e{j}": 1 for j in range(m)}, steady)
    return model, P, Q, units
