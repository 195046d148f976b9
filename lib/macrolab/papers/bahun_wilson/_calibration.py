"""Choose γ, the fixed costs and χ so that the steady state hits the targets of Section 3."""

from macrolab.papers.bahun_wilson._parameters import TARGETS, Values, has_quality
from macrolab.papers.bahun_wilson._sorting import cutoff_ratio_for, quality_advantage, sort_modules
from macrolab.papers.bahun_wilson._steady_state import active_share, spending_and_labor


def recalibrate(given: Values, zero_profit: str) -> dict[str, float]:
    """The model's parameters, from the primitives and targets in `given`."""
    p = {name: value for name, value in given.items() if name not in TARGETS}
    p["exogenous_exit_rate"] = given["target_entry_rate"] / (1 + given["target_entry_rate"])

    if has_quality(p):
        advantage, gap = quality_advantage(p), given["target_productivity_gap"]
        ratio = cutoff_ratio_for(gap, p, "target_productivity_gap")
        power = p["substitution_elasticity"] - 1
        upgrade_cost = (gap if zero_profit == "printed" else ratio) ** power * (advantage - 1)
        relative_costs = {"fixed_cost_low_ss": 1.0, "fixed_cost_high_ss": 1 + upgrade_cost}
    else:
        relative_costs = {"fixed_cost_ss": 1.0}

    # N/M is inversely proportional to the level of the fixed costs.
    p |= relative_costs
    level = active_share(p, sort_modules(p, zero_profit)) / (1 - given["target_exit_rate"])
    p |= {name: level * cost for name, cost in relative_costs.items()}

    spending, work = spending_and_labor(p, sort_modules(p, zero_profit))
    return p | {"labor_disutility": work / spending}
