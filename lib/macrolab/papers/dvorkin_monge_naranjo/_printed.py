"""Numbers quoted from St. Louis Fed Working Paper 2019-013C, as printed in our copy."""

import pandas as pd

from macrolab.errors import ModelError

GROUP_OF = {
    "managers": "nonroutine_cognitive",
    "professionals": "nonroutine_cognitive",
    "service": "nonroutine_manual",
    "sales": "routine_cognitive",
    "office": "routine_cognitive",
    "construction": "routine_manual",
    "repair": "routine_manual",
    "production": "routine_manual",
    "transportation": "routine_manual",
}
OCCUPATIONS = pd.Index(list(GROUP_OF), name="occupation")
PRODUCTION_STAY_RATE = 0.884  # Section 5.1

# Coefficient and t-statistic for computers, the same for robots, observations, adjusted R².
REGRESSIONS = {
    ("nonroutine_cognitive", 1): [1.163, 2.59, None, None, 660, 0.172],
    ("nonroutine_cognitive", 2): [None, None, -0.087, -1.61, 722, 0.164],
    ("nonroutine_cognitive", 3): [1.142, 2.55, -0.082, -1.55, 660, 0.175],
    ("nonroutine_manual", 1): [0.596, 1.69, None, None, 660, 0.174],
    ("nonroutine_manual", 2): [None, None, -0.047, -0.66, 722, 0.170],
    ("nonroutine_manual", 3): [0.585, 1.71, -0.044, -0.66, 660, 0.176],
    ("routine_cognitive", 1): [-3.158, -6.22, None, None, 660, 0.170],
    ("routine_cognitive", 2): [None, None, 0.118, 0.93, 722, 0.095],
    ("routine_cognitive", 3): [-3.132, -6.25, 0.105, 1.01, 660, 0.174],
    ("routine_manual", 1): [1.471, 2.28, None, None, 660, 0.283],
    ("routine_manual", 2): [None, None, -0.622, -6.04, 722, 0.361],
    ("routine_manual", 3): [1.314, 2.19, -0.616, -6.45, 660, 0.364],
}
MATRICES = {
    3: [
        [0.88, 0.02, 0.02, 0.01, 0.02, 0.01, 0.01, 0.02, 0.02],
        [0.02, 0.86, 0.02, 0.01, 0.02, 0.01, 0.01, 0.02, 0.02],
        [0.02, 0.02, 0.88, 0.01, 0.02, 0.01, 0.01, 0.02, 0.02],
        [0.03, 0.03, 0.03, 0.76, 0.03, 0.02, 0.02, 0.04, 0.03],
        [0.02, 0.02, 0.02, 0.01, 0.85, 0.01, 0.01, 0.02, 0.02],
        [0.03, 0.03, 0.03, 0.01, 0.02, 0.79, 0.02, 0.03, 0.03],
        [0.03, 0.03, 0.03, 0.01, 0.02, 0.02, 0.81, 0.03, 0.03],
        [0.02, 0.02, 0.02, 0.01, 0.01, 0.01, 0.01, 0.88, 0.02],
        [0.02, 0.02, 0.02, 0.01, 0.02, 0.01, 0.01, 0.02, 0.87],
    ],
    4: [
        [0.89, 0.02, 0.02, 0.01, 0.01, 0.01, 0.01, 0.02, 0.02],
        [0.02, 0.89, 0.02, 0.01, 0.02, 0.01, 0.01, 0.02, 0.02],
        [0.02, 0.02, 0.90, 0.01, 0.02, 0.01, 0.01, 0.02, 0.02],
        [0.04, 0.03, 0.04, 0.78, 0.03, 0.02, 0.02, 0.04, 0.03],
        [0.03, 0.02, 0.02, 0.01, 0.87, 0.01, 0.02, 0.03, 0.02],
        [0.03, 0.03, 0.03, 0.01, 0.02, 0.81, 0.02, 0.03, 0.03],
        [0.03, 0.02, 0.03, 0.01, 0.02, 0.02, 0.82, 0.03, 0.03],
        [0.02, 0.02, 0.02, 0.01, 0.01, 0.01, 0.01, 0.89, 0.02],
        [0.02, 0.02, 0.02, 0.01, 0.02, 0.01, 0.01, 0.02, 0.88],
    ],
}
COLUMNS = {
    2: {
        "entrant_share": [0.07, 0.13, 0.12, 0.05, 0.15, 0.08, 0.05, 0.21, 0.13],
        "entrant_human_capital": [0.08, 0.14, 0.08, 0.05, 0.14, 0.09, 0.06, 0.22, 0.13],
    },
    5: {
        "employment_share": [0.14, 0.12, 0.15, 0.04, 0.11, 0.06, 0.06, 0.18, 0.13],
        "human_capital": [0.42, 0.37, 0.41, 0.11, 0.30, 0.16, 0.18, 0.47, 0.34],
    },
    7: {
        "data": [3.1, 8.3, 3.7, 1.8, -4.9, -0.6, -0.9, -9.1, -1.4],
        "model": [3.9, 5.8, 4.2, 1.1, -3.6, -0.8, -1.1, -8.0, -2.3],
        "task_shape": [0.08, -0.9, 0.05, 0.1, 2.0, 1.0, 1.5, 2.5, 1.5],
    },
    8: {
        "initial": [14.2, 12.3, 15.1, 4.3, 11.1, 5.9, 6.2, 17.8, 13.2],
        "final": [18.1, 18.0, 19.3, 5.4, 7.6, 5.8, 5.1, 9.9, 10.9],
        "new_cohorts_only": [0.3, 0.7, 0.5, 0.1, -0.4, 0.0, 0.0, -1.0, -0.1],
        "old_cohorts_only": [3.6, 5.0, 3.7, 1.0, -3.2, -0.1, -1.0, -7.1, -2.1],
    },
    9: {
        "frechet_scale": [0.953, 0.975, 0.963, 0.952, 0.967, 0.952, 0.948, 0.952, 0.952],
        "entrant_transferability": [1.043, 0.923, 0.579, 0.806, 0.750, 0.895, 0.964, 0.933, 0.824],
        "entrant_utility_cost": [1.000, 0.914, 1.675, 1.145, 1.224, 1.104, 1.055, 1.241, 1.349],
    },
}


def printed_table(number: int) -> pd.DataFrame:
    """The paper's Table 1 to 5 or 7 to 9, quoted in its own units. Nothing here is computed."""
    if number == 1:
        columns = ["computers", "computers_t", "robots", "robots_t", "observations", "adjusted_r2"]
        rows = pd.MultiIndex.from_tuples(REGRESSIONS, names=["group", "regression"])
        return pd.DataFrame(list(REGRESSIONS.values()), rows, columns)
    if number in list(MATRICES):
        return pd.DataFrame(MATRICES[number], OCCUPATIONS.rename("from"), OCCUPATIONS.rename("to"))
    if number in list(COLUMNS):
        return pd.DataFrame(COLUMNS[number], OCCUPATIONS)
    raise ModelError(
        f"Choose Table 1, 2, 3, 4, 5, 7, 8 or 9, not {number!r}. Table 6 is solve().parameters."
    )
