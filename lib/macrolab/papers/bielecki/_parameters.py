"""Parameter names, symbols, baseline values and the ranges in which they make sense."""

import math
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from macrolab.errors import ModelError


class Parameter(NamedTuple):
    value: float
    alias: str
    symbol: str
    description: str
    domain: str


# Each domain is (lowest, highest, whether each end is allowed).
DOMAINS = {
    "above 0": (0, math.inf, False, False),
    "above 1": (1, math.inf, False, False),
    "0 or more": (0, math.inf, True, False),
    "between 0 and 1": (0, 1, False, False),
    "between -1 and 1": (-1, 1, False, False),
    "at least 0 and below 1": (0, 1, True, False),
    "from 0 to 1": (0, 1, True, True),
    "finite": (-math.inf, math.inf, False, False),
}

# fmt: off
ECONOMY = {name: Parameter(*row) for name, row in {
    "discount_factor": (0.9998, "beta", r"\beta", "Discount factor", "above 0"),
    "inverse_ies": (2.3, "theta", r"\theta", "Inverse elasticity of intertemporal substitution",
                    "above 0"),
    "capital_share": (0.3, "alpha", r"\alpha", "Capital share", "between 0 and 1"),
    "depreciation": (0.025, "dp", r"\mathit{dp}", "Depreciation rate", "from 0 to 1"),
    "variety_elasticity": (4.9, "sigma", r"\sigma", "Elasticity of substitution between varieties",
                           "above 1"),
    "skilled_share": (0.1039, "s", "s", "Share of skilled workers", "between 0 and 1"),
    "innovation_step": (1.016, "iota", r"\iota", "Size of an innovation", "above 1"),
    "exogenous_exit": (0.0174, "delta_exo", r"\delta^{exo}", "Exogenous exit probability",
                       "at least 0 and below 1"),
    "rd_efficiency": (7.96, "a", "a", "Incumbents' R&D efficiency", "above 0"),
    "entrant_rd_efficiency": (7.96, "a_e", "a^e", "Entrants' R&D efficiency", "above 0"),
    "fixed_cost": (0.94, "f", "f", "Incumbents' fixed cost", "above 0"),
    "entrant_fixed_cost": (0.94, "f_e", "f^e", "Entrants' fixed cost", "above 0"),
    "working_capital_share": (0.75, "zeta", r"\zeta", "Share of incumbents' costs borrowed",
                              "0 or more"),
    "entrant_working_capital_share": (0.75, "zeta_e", r"\zeta^e",
                                      "Share of entrants' costs borrowed", "0 or more"),
    "mean_spread": (0.0047, "sp_ss", r"\mathit{sp}^{ss}", "Steady-state spread, a quarter",
                    "above 0"),
    "retention_unskilled": (0.9725**3, "rho_u", r"\rho^u", "Unskilled retention rate",
                            "between 0 and 1"),
    "retention_skilled": (0.99**3, "rho_s", r"\rho^s", "Skilled retention rate",
                          "between 0 and 1"),
    "hiring_cost_unskilled": (3.44, "kappa_u", r"\kappa^u", "Unskilled hiring cost (our fit)",
                              "above 0"),
    "hiring_cost_skilled": (17.66, "kappa_s", r"\kappa^s", "Skilled hiring cost (our fit)",
                            "above 0"),
    "replacement_rate": (0.4, "b_w", r"\bar b", "Benefit over the steady-state wage",
                         "at least 0 and below 1"),
    "matching_elasticity": (0.5, "psi", r"\psi", "Matching elasticity and workers' power",
                            "between 0 and 1"),
    "matching_efficiency": (1.7, "sigma_m", r"\sigma_m", "Matching efficiency", "above 0"),
    "wage_stickiness": (0.858, "lambda", r"\lambda", "Chance that a wage contract lives on",
                        "at least 0 and below 1"),
    "tfp_persistence": (0.939, "rho_Z", r"\rho_Z", "Persistence of productivity",
                        "between -1 and 1"),
    "tfp_volatility": (0.012, "sigma_Z", r"\sigma_Z", "Standard deviation of productivity shocks",
                       "0 or more"),
    "spread_persistence": (0.930, "rho_sp", r"\rho_{sp}", "Persistence of the log spread",
                           "between -1 and 1"),
    "spread_volatility": (0.163, "sigma_sp", r"\sigma_{sp}", "Standard deviation of spread shocks",
                          "0 or more"),
    "output_discount_weight": (1.0, "mu", r"\mu", "Weight of output in establishments' "
                               "discounting (our departure)", "finite"),
    "entrant_value_quality": (1.0, "q_v", "q_v", "Entrants' quality in their value "
                              "(our departure)", "above 0"),
    "entrant_growth_quality": (1.204, "q_g", "q_g", "Entrants' quality in growth (our fit)",
                               "above 0"),
    "tfp_elasticity": (0.7, "xi", r"\xi", "Elasticity of output to productivity (our departure)",
                       "0 or more"),
}.items()}

INSTRUMENTS = ("fixed_cost", "entrant_fixed_cost", "rd_efficiency", "entrant_rd_efficiency",
               "working_capital_share", "entrant_working_capital_share")

RULE = {name: Parameter(0.0, *row, "finite") for name, row in {
    "subsidy_rate": ("tau_0", r"\tau_0", "Subsidy rate in the steady state"),
    "subsidy_output_response": ("tau_y", r"\tau_y", "Rise of the subsidy as output falls"),
    "subsidy_spread_response": ("tau_sp", r"\tau_{sp}", "Rise of the subsidy with the spread"),
}.items()}
# fmt: on

PICKS = {
    f"subsidize_{name}": Parameter(
        0.0,
        f"on_{ECONOMY[name].alias}",
        rf"\mathbb{{1}}_{{{ECONOMY[name].symbol}}}",
        f"1 if the subsidy applies to {name}",
        "from 0 to 1",
    )
    for name in INSTRUMENTS
}
POLICY = RULE | PICKS
PARAMETERS = ECONOMY | POLICY

# These choose between sets of equations, so they are not parameters of any one Model.
SWITCHES = ("printed_labor_block", "exogenous_growth")

BASELINE = {name: row.value for name, row in PARAMETERS.items()} | dict.fromkeys(SWITCHES, 0.0)

ESTIMATED = (
    "wage_stickiness",
    "tfp_persistence",
    "tfp_volatility",
    "spread_persistence",
    "spread_volatility",
)

_MARKUP = BASELINE["variety_elasticity"] / (BASELINE["variety_elasticity"] - 1)

#: Each departure from the printed model, and the arguments of `solve` that undo it.
DEPARTURES: Mapping[str, Mapping[str, float]] = MappingProxyType(
    {
        "Discounting": {"output_discount_weight": 0.0},
        "Entrants' value": {"entrant_value_quality": _MARKUP},
        "Entrants' growth": {"entrant_growth_quality": _MARKUP},
        "Productivity": {"tfp_elasticity": 1.0},
        "Labor block": {"printed_labor_block": 1},
        "Hiring costs": {"hiring_cost_unskilled": 2.0, "hiring_cost_skilled": 15.8},
    }
)

#: The arguments of `solve` and `steady_state` that undo every departure.
AS_PRINTED: Mapping[str, float] = MappingProxyType(
    {name: value for undo in DEPARTURES.values() for name, value in undo.items()}
)


def check_domains(values: Mapping[str, float], names: Iterable[str]) -> None:
    for name in names:
        domain = PARAMETERS[name].domain
        low, high, low_allowed, high_allowed = DOMAINS[domain]
        value = values[name]
        at_allowed_end = (low_allowed and value == low) or (high_allowed and value == high)
        if not (low < value < high or at_allowed_end):
            raise ModelError(
                f"{name} must be {domain}, not {value:g}. Its baseline is {BASELINE[name]:.4g}."
            )
