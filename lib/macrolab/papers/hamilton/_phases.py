"""The equations that stand in for the model's own while a shock lasts.

Each function returns `phases` for `Model.transition`. The text uses the model's short names.
"""

from macrolab.papers.hamilton._model import BENEFIT, CONTINUING, CREATION, GDP, NEW_GOODS
from macrolab.papers.hamilton._shocks import Shock
from macrolab.papers.hamilton._steady_state import Parameters, team_discount

Phases = list[tuple[int, dict[str, str]]]

SKILLED = "(1 - steady(n1))"


def annuity(quarters: int, p: Parameters) -> float:
    """Equation (112): what one unit a quarter for so many quarters is worth to a team."""
    discount = team_discount(p)
    return (1 - discount ** max(quarters, 0)) / (1 - discount)


def printed_quitting(shock: Shock) -> Phases:
    """Section 9.3 as printed, which keeps some products of the hit share and a deviation."""
    staying = f"(1 - k_X)*{1 - shock.impacted_share!r}"
    openings = f"(1 - k_X)*{SKILLED} - exp(-n)*{staying}*{SKILLED}"
    continuing = f"continuing = H_next*{staying}*nbar"
    return [(1, {NEW_GOODS: _new_teams_around(openings), CONTINUING: continuing})]


def hiring_freeze(shock: Shock, variant: str, p: Parameters) -> Phases:
    """Example 9.5: hit teams and all new ones face low demand, and none of them hires.

    The spared goods' normal size is known in advance, and they employ H times that. Everyone
    else who is skilled is in a hit team, so (B31) to (B41) need no extra state. The linear
    variants keep the model's own benefit equation, as (B48) is that with an `income_shock`.
    """
    return [(1, _freeze_quarter(t, shock, variant, p)) for t in range(shock.shock_duration)]


def _freeze_quarter(t: int, shock: Shock, variant: str, p: Parameters) -> dict[str, str]:
    size, share = shock.shock_size, shock.impacted_share
    spared = f"({(1 - share) * (1 - p['exit_rate']) ** t!r}*{SKILLED})"
    hit_workers = f"(1 - n1 - H*{spared})"
    sales = f"({spared} + {size!r}*(nbar - {spared}))"
    effect = shock.direct_effect(linear=variant != "nonlinear")

    equations = {}
    if variant == "nonlinear":
        tax_base = f"(1 - n1 + {effect.income!r}*{hit_workers})"  # (B36), (B37)
        equations[BENEFIT] = f"C = tau*Y*{tax_base}/((1 - tau)*u)"
        output = f"H*{sales}"  # (B29)
    else:
        output = f"({sales} + (H - 1)*({spared} + {size * share!r}*{SKILLED}))"  # (B30)
    equations[GDP] = f"Q = (1 - alpha)*{output}/{SKILLED} + alpha*q1"
    if t == shock.shock_duration - 1:  # plans made now are for a quarter with normal demand
        return equations

    loss = effect.log_income * annuity(shock.shock_duration - t - 1, p)
    # As printed, (B38) counts the loss as certain and immediate: it lacks the factor beta*k_pi.
    weight = "1" if variant == "printed" else "beta*k_pi"
    equations[CREATION] = f"x - log(C) = -k_U + beta*k_pi*V(+1) + {weight}*({loss!r})"
    equations[CONTINUING] = f"continuing = (1 - k_X)*(H_next*{spared} + exp(-n)*{hit_workers})"
    if variant == "printed":  # (B51) expands where spared teams replace those that close
        openings = f"(1 - exp(-n)*(1 - k_X))*{1 - share!r}*{SKILLED}"
        equations[NEW_GOODS] = _new_teams_around(openings)
    elif variant == "corrected":
        equations[NEW_GOODS] = _new_teams_around(f"(1 - exp(-n))*(1 - k_X)*{spared}")
    return equations


def _new_teams_around(expansion_point: str) -> str:
    """Equation (88), with the ratio openings/pi expanded around a given number of openings."""
    applicants = f"(openings - ({expansion_point})*(pi/steady(pi) - 1))/steady(pi)"
    return f"new = k_pi*(exp(-n)*u - {applicants})"
