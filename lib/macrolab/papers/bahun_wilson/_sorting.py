"""How modules sort into qualities in the steady state, and the costs and profits that follow."""

import math
from typing import NamedTuple

from macrolab.errors import SteadyStateError
from macrolab.papers.bahun_wilson._parameters import Values, has_quality


class Sorting(NamedTuple):
    """The costs and profits are per producer, in units of labor."""

    cutoff_ratio: float
    marginal_variable_profit: float  # of the least productive producer
    variable_profit: float
    fixed_cost: float

    @property
    def profit(self) -> float:
        return self.variable_profit - self.fixed_cost


def size_ratio(p: Values) -> float:
    """θ: mean sales above a cutoff over sales at the cutoff."""
    return p["pareto_shape"] / (p["pareto_shape"] - p["substitution_elasticity"] + 1)


def cost_adjusted_quality(p: Values) -> float:
    return p["relative_marginal_cost"] * p["quality_high"] / p["quality_low"]


def quality_advantage(p: Values) -> float:
    """R: the factor by which high quality multiplies a module's sales, if Proposition 1 holds."""
    quality = cost_adjusted_quality(p)
    if quality <= 1:
        raise SteadyStateError(
            "Proposition 1 needs relative_marginal_cost * quality_high / quality_low > 1 "
            f"(R > 1), but it is {quality:.6g}, so no module picks high quality. Raise "
            f"quality_high above {p['quality_high'] / quality:.6g}."
        )
    return quality ** (p["substitution_elasticity"] - 1)


def productivity_gap(cutoff_ratio: float, p: Values) -> float:
    """B as a function of A, equation (44)."""
    kappa, power = p["pareto_shape"], p["substitution_elasticity"] - 1
    spread = math.log(cutoff_ratio)
    if spread == 0:
        return size_ratio(p) ** (1 / power)
    ratio = math.expm1(-kappa * spread) / math.expm1((power - kappa) * spread)
    return cutoff_ratio * ratio ** (1 / power)


def cutoff_ratio_for(gap: float, p: Values, gap_name: str) -> float:
    """The A at which B equals `gap`."""
    from scipy.optimize import brentq

    smallest = productivity_gap(1.0, p)
    if gap <= smallest:
        raise SteadyStateError(
            f"The model needs {gap_name} > (κ/(κ - σ + 1))^(1/(σ - 1)), but {gap:.6g} <= "
            f"{smallest:.6g}: no two cutoffs put the qualities that close in productivity. "
            "Raise pareto_shape, or widen the gap."
        )
    return brentq(lambda ratio: productivity_gap(ratio, p) - gap, 1.0, gap, xtol=1e-15)


def sort_modules(p: Values, zero_profit: str) -> Sorting:
    theta = size_ratio(p)
    if not has_quality(p):
        cost = p["fixed_cost_ss"]
        return Sorting(math.inf, cost, theta * cost, cost)

    kappa, power = p["pareto_shape"], p["substitution_elasticity"] - 1
    low, high = p["fixed_cost_low_ss"], p["fixed_cost_high_ss"]
    advantage = quality_advantage(p)
    if high / low <= advantage:
        raise SteadyStateError(
            "Proposition 2 needs fixed_cost_high_ss / fixed_cost_low_ss > R, where R = "
            "(relative_marginal_cost * quality_high / quality_low)^(σ - 1), but "
            f"{high / low:.6g} <= {advantage:.6g}, so no module picks low quality. Raise "
            "fixed_cost_high_ss or lower quality_high."
        )
    ratio = ((high / low - 1) / (advantage - 1)) ** (1 / power)
    marginal = low
    if zero_profit == "printed":
        # Table 1's row makes the formula for A deliver B, and leaves the last producer a profit.
        gap, ratio = ratio, cutoff_ratio_for(ratio, p, "the A of equation (11)")
        marginal = low * (gap / ratio) ** power
    variable_profit = theta * marginal * (1 + (advantage - 1) * ratio ** (power - kappa))
    return Sorting(ratio, marginal, variable_profit, low + (high - low) * ratio**-kappa)
