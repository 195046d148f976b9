"""Table 3, the targets behind it, and the range of each parameter."""

from collections.abc import Mapping

from macrolab.errors import ModelError
from macrolab.papers.bahun_wilson._names import EXOGENOUS

Values = Mapping[str, float]

AS_PRINTED = {
    "discount_factor": 0.99,
    "frisch_elasticity": 2.0,
    "substitution_elasticity": 7.5,
    "pareto_shape": 6.6249,
    "exogenous_exit_rate": 0.0089,
    "labor_disutility": 0.93053,
    "min_productivity": 1.0,
    "relative_marginal_cost": 0.24,
    "quality_low": 1.0,
    "quality_high": 4.2,
    "entry_cost_ss": 1.0,
    "fixed_cost_low_ss": 1.0,
    "fixed_cost_high_ss": 37.179,
    "fixed_cost_ss": 0.00037,  # Section 3.1
    "productivity_persistence": 0.979,
    "entry_cost_persistence": 1.0,
    "fixed_cost_high_persistence": 1.0,
    "fixed_cost_low_persistence": 1.0,
    "fixed_cost_persistence": 1.0,
    **{f"{name}_volatility": 0.0072 for name in EXOGENOUS},
}
TARGETS = {"target_entry_rate": 0.009, "target_exit_rate": 0.016, "target_productivity_gap": 3.79}
CALIBRATED = {
    "exogenous_exit_rate": "target_entry_rate",
    "labor_disutility": "the normalization L = 1",
    "fixed_cost_low_ss": "target_exit_rate",
    "fixed_cost_high_ss": "target_productivity_gap",
    "fixed_cost_ss": "target_exit_rate",
}
_QUALITY_ONLY = (
    "relative_marginal_cost",
    "quality_",
    "fixed_cost_low",
    "fixed_cost_high",
    "target_productivity_gap",
)
_FIXED_QUALITY_ONLY = ("fixed_cost_ss", "fixed_cost_persistence", "fixed_cost_volatility")


def used_by(model: str, values: Values) -> dict[str, float]:
    """Those of `values` that appear in this model."""
    unused = _QUALITY_ONLY if model == "fixed_quality" else _FIXED_QUALITY_ONLY
    return {name: value for name, value in values.items() if not name.startswith(unused)}


def has_quality(p: Values) -> bool:
    return "quality_high" in p


def check_ranges(p: Values) -> None:
    for name, value in p.items():
        if name in ("discount_factor", "exogenous_exit_rate", "target_exit_rate"):
            holds, inequality = 0 < value < 1, f"0 < {name} < 1"
        elif name == "substitution_elasticity":
            holds, inequality = value > 1, f"{name} > 1"
        elif name.endswith("_persistence"):
            holds, inequality = abs(value) <= 1, f"-1 <= {name} <= 1, or the shock explodes"
        elif name.endswith("_volatility"):
            holds, inequality = value >= 0, f"{name} >= 0"
        elif name in AS_PRINTED or name in TARGETS:
            holds, inequality = value > 0, f"{name} > 0"
        else:
            continue
        if not holds:
            raise ModelError(f"The model needs {inequality}. It is {value:g}.")
    kappa, sigma = p["pareto_shape"], p["substitution_elasticity"]
    if kappa <= sigma - 1:
        raise ModelError(
            f"The model needs pareto_shape > substitution_elasticity - 1 (κ > σ - 1), but "
            f"{kappa:g} <= {sigma - 1:g}, so average sales are infinite. Raise pareto_shape or "
            "lower substitution_elasticity."
        )
