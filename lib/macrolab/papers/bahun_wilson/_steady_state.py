"""The steady state of all three models, in closed form (Appendix D, for any L and f_E)."""

from macrolab.errors import SteadyStateError
from macrolab.papers.bahun_wilson._names import EXOGENOUS
from macrolab.papers.bahun_wilson._parameters import Values, check_ranges, has_quality
from macrolab.papers.bahun_wilson._sorting import (
    Sorting,
    productivity_gap,
    size_ratio,
    sort_modules,
)


def active_share(p: Values, sorting: Sorting) -> float:
    """N/M, at which a module's expected profit just pays the return on its entry cost."""
    required_return = 1 / (p["discount_factor"] * (1 - p["exogenous_exit_rate"])) - 1
    return required_return * p["entry_cost_ss"] / sorting.profit


def spending_and_labor(p: Values, sorting: Sorting) -> tuple[float, float]:
    """C/w and L, each per module."""
    share, gamma = active_share(p, sorting), p["exogenous_exit_rate"]
    spending = p["substitution_elasticity"] * sorting.variable_profit * share
    entry = p["entry_cost_ss"] * gamma / (1 - gamma)
    return spending, spending - share * sorting.profit + entry


def steady_state(p: Values, zero_profit: str = "corrected") -> dict[str, float]:
    check_ranges(p)
    try:
        return _levels(p, zero_profit)
    except ArithmeticError as error:
        raise out_of_range() from error


def out_of_range() -> SteadyStateError:
    return SteadyStateError(
        "At these parameters the steady state is too large or too small for floating-point "
        "numbers. Move the most extreme parameter toward its baseline value."
    )


def _levels(p: Values, zero_profit: str) -> dict[str, float]:
    sigma, gamma = p["substitution_elasticity"], p["exogenous_exit_rate"]
    sorting = sort_modules(p, zero_profit)
    share = active_share(p, sorting)
    if share >= 1:
        raise SteadyStateError(
            f"The model needs N/M < 1, but free entry gives N/M = {share:.6g}: more producers "
            "than modules. Raise the fixed costs or lower entry_cost_ss, or use "
            'calibration="recalibrated".'
        )
    spending, work = spending_and_labor(p, sorting)
    labor = (work / (p["labor_disutility"] * spending)) ** (1 / (1 + 1 / p["frisch_elasticity"]))
    modules = labor / work
    entrants, producers = modules * gamma / (1 - gamma), modules * share

    # The wage is the one at which the last producer earns its variable profit.
    cutoff = p["min_productivity"] * share ** (-1 / p["pareto_shape"])
    markup = sigma / (sigma - 1)
    cost = p["relative_marginal_cost"] / p["quality_low"] if has_quality(p) else 1.0
    market = spending * modules / (sigma * sorting.marginal_variable_profit)
    wage = cutoff / (markup * cost) * market ** (1 / (sigma - 1))
    consumption, value = wage * spending * modules, wage * p["entry_cost_ss"]
    levels = {
        "consumption": consumption,
        "output": consumption + value * entrants,
        "wage": wage,
        "module_value": value,
        "labor": labor,
        "modules": modules,
        "entrants": entrants,
        "producers": producers,
        "idle_share": 1 - share,
        "endogenous_destruction": modules - producers,
        "exogenous_destruction": gamma * (modules + entrants),
        "cutoff_low": cutoff,
        "avg_productivity": cutoff * size_ratio(p) ** (1 / (sigma - 1)),
        "avg_profit": wage * sorting.profit,
        "profit_per_module": wage * sorting.profit * share,
    }
    if has_quality(p):
        levels |= _by_quality(p, sorting, levels)
    else:
        levels["price"] = markup * wage / levels["avg_productivity"]
    costs = {name: p[f"{name}_ss"] for name in EXOGENOUS if f"{name}_ss" in p}
    return {**levels, "productivity": 1.0, **costs}


def _by_quality(p: Values, sorting: Sorting, totals: Values) -> dict[str, float]:
    sigma, alpha = p["substitution_elasticity"], p["relative_marginal_cost"]
    ratio, wage = sorting.cutoff_ratio, totals["wage"]
    gap, high_share = productivity_gap(ratio, p), ratio ** -p["pareto_shape"]
    average = totals["avg_productivity"] * ratio
    price = sigma / (sigma - 1) * wage / average
    low_weight = (p["quality_low"] / (alpha * gap)) ** (sigma - 1)
    high_weight = p["quality_high"] ** (sigma - 1)
    profit_per_weight = price ** (1 - sigma) * totals["consumption"] / sigma
    revenue_weight = (1 - high_share) * low_weight + high_share * high_weight
    return {
        "producers_low": totals["producers"] * (1 - high_share),
        "producers_high": totals["producers"] * high_share,
        "high_quality_share": high_share,
        "cutoff_high": totals["cutoff_low"] * ratio,
        "avg_productivity_low": average / gap,
        "avg_productivity_high": average,
        "price_low": alpha * gap * price,
        "price_high": price,
        "profit_low": profit_per_weight * low_weight - wage * p["fixed_cost_low_ss"],
        "profit_high": profit_per_weight * high_weight - wage * p["fixed_cost_high_ss"],
        "cutoff_ratio": ratio,
        "productivity_gap": gap,
        "price_weight": revenue_weight / high_share,
        "revenue_weight": revenue_weight,
        "avg_fixed_cost": sorting.fixed_cost,
    }
