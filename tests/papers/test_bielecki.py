"""Bielecki's model: its steady state, responses, welfare and refusals."""

import numpy as np
import pandas as pd
import pytest

import macrolab
from macrolab import ModelError
from macrolab.errors import IndeterminacyError, InstabilityError, ModelWarning, SteadyStateError
from macrolab.papers import bielecki
from macrolab.papers.bielecki import _equations
from macrolab.papers.bielecki._parameters import ECONOMY, INSTRUMENTS

AWAY = {
    "inverse_ies": 3.0,
    "capital_share": 0.35,
    "variety_elasticity": 4.5,
    "innovation_step": 1.025,
    "entrant_rd_efficiency": 9.0,
    "entrant_working_capital_share": 0.3,
    "matching_elasticity": 0.6,
    "replacement_rate": 0.5,
    "wage_stickiness": 0.6,
    "tfp_persistence": 0.8,
    "spread_persistence": 0.7,
}
SHOCKS = ["tfp_shock", "spread_shock"]
ALL_SUBSIDIES = {f"subsidize_{name}": 1 for name in INSTRUMENTS}


@pytest.fixture(scope="module")
def economy():
    return bielecki.solve()


def test_the_baseline_agrees_with_a_separate_implementation(economy):
    """These come from a program that solves for six unknowns and shares no code with ours."""
    levels = {"success_probability": 0.5048, "establishments": 0.1893, "capital": 6.592,
              "value_intercept": -25.98, "exit_cutoff": 0.9568, "wage_skilled": 1.1238}  # fmt: skip
    assert economy.steady_state[list(levels)].to_dict() == pytest.approx(levels, rel=3e-4)
    moments = economy.moments().loc[["output", "unemployment", "net_entry"]].to_numpy()
    expected = [[1.48, 1, 0.84], [13.42, -0.81, 0.93], [0.09, 0.28, 0.68]]
    assert moments == pytest.approx(np.array(expected), abs=0.005)
    assert economy.welfare().tolist() == pytest.approx([-165.00, -165.90, -166.22], abs=0.005)


@pytest.mark.parametrize(
    "variant", [{}, {"printed_labor_block": 1}, {"subsidy_rate": 0.1, **ALL_SUBSIDIES}]
)
def test_the_reduced_steady_state_satisfies_every_equation(variant):
    other = bielecki.solve(**AWAY, **variant)
    assert other.model.residuals(other.steady_state).abs().max() < 1e-10


def test_every_parameter_matters(economy):
    base = economy.solution.decision_rule.to_numpy()
    for name in ECONOMY:
        rule = bielecki.solve(**{name: 0.999 * economy.parameters[name]}).solution.decision_rule
        assert np.abs(rule.to_numpy() - base).max() > 1e-7, name


@pytest.mark.parametrize("shock", SHOCKS)
def test_responses_are_those_of_the_nonlinear_levels(shock):
    other, size = bielecki.solve(**AWAY), 1e-3
    steady, skilled = other.steady_state, other.parameters["skilled_share"]
    path = other.model.transition({shock: [size]}, periods=60)
    used = path.shift().fillna(steady)  # stocks are chosen a quarter before they are used
    quality = (used["gross_growth"] / steady["gross_growth"]).cumprod()
    jobs = (1 - skilled) * used["employment_unskilled"] + skilled * used["employment_skilled"]
    stayers = used["establishments"] - path["voluntary_exits"]
    expansions = path["success_probability"] * stayers
    normal = steady["success_probability"] * (steady["establishments"] - steady["voluntary_exits"])
    ratios = {
        "quality": quality,
        "output": quality * path["output"] / steady["output"],
        "unemployment": 100 * (1 - jobs) / steady["unemployment_rate"],
        "expansions": expansions / normal,
        "net_entry": path["establishments"] / used["establishments"],
    }
    linear = other.responses(shock, periods=60, size=size)
    for name, ratio in ratios.items():
        gap = 100 * np.log(ratio) - linear[name]
        assert gap.abs().max() < 1e-3 * linear[name].abs().max(), name


def test_only_endogenous_growth_leaves_a_mark():
    end = bielecki.solve(**AWAY).responses(periods=1500).iloc[-1]
    trending = ["output", "consumption", "investment", "rd_spending", "wage", "quality"]
    assert end["quality"] > 0.01
    assert end[trending].to_numpy() == pytest.approx(end["quality"])
    assert end.drop(trending).abs().max() < 1e-8
    twin = bielecki.solve(**AWAY, exogenous_growth=1).responses(periods=1500)
    assert twin.iloc[-1].abs().max() < 1e-8


def test_filtered_moments_agree_with_the_spectrum_of_the_responses():
    other, count = bielecki.solve(**AWAY), 2048
    angle = 2 * np.pi * np.arange(1, count) / count
    bend = 1600 * 4 * (1 - np.cos(angle)) ** 2
    weight = (bend / (1 + bend)) ** 2 / (2 - 2 * np.cos(angle)) / count
    variance = 0
    for shock in SHOCKS:
        steps = np.diff(other.responses(shock, count), axis=0, prepend=0)
        variance += weight @ np.abs(np.fft.fft(steps, axis=0)[1:]) ** 2
    assert other.moments()["std"].to_numpy() == pytest.approx(np.sqrt(variance), rel=1e-6)


def test_the_risk_in_welfare_is_the_sum_of_each_shocks_and_quadratic():
    welfare = bielecki.cycle_costs(**AWAY)["welfare"]
    risk = welfare - welfare["nonstochastic"]
    assert risk["endogenous_growth"] < -0.01
    assert risk["no_spread_shocks"] + risk["no_tfp_shocks"] == pytest.approx(
        risk["endogenous_growth"]
    )
    halved = bielecki.solve(**AWAY, tfp_volatility=0.006, spread_volatility=0).welfare()
    assert 4 * (halved["conditional"] - halved["nonstochastic"]) == pytest.approx(
        risk["no_spread_shocks"]
    )


def test_the_cost_of_cycles_is_the_consumption_that_restores_welfare():
    other = bielecki.solve(**AWAY)
    scale = (1 + other.cost_of_cycles("unconditional") / 100) ** (1 - AWAY["inverse_ies"])
    assert scale * other.welfare()["unconditional"] == pytest.approx(other.steady_state["welfare"])


def test_a_subsidy_changes_what_firms_see_and_not_what_they_use():
    steady = bielecki.steady_state(subsidize_entrant_fixed_cost=1, subsidy_rate=0.1)
    chance, tries = steady["entrant_success_probability"], steady["entrants"]
    assert chance / (1 - chance) == pytest.approx(np.sqrt(7.96 * 0.94 * 0.9))
    fixed = steady["skilled_input"] - steady["rd_input"]
    assert fixed == pytest.approx(0.94 * (steady["establishments"] + tries / chance))


def test_the_printed_labor_blocks_cost_comes_from_one_square(monkeypatch, prose):
    reading = {"printed_labor_block": 1, "tfp_elasticity": 1}
    printed = bielecki.solve(**reading)
    name = "reset_hiring_rate_unskilled"
    assert round(printed.means()[name] / printed.steady_state[name]) == 2
    tangent = _equations.PRINTED_LABOR["reset hiring"].replace(
        "xr_@(+1)^2", "steady(xr_@)*(2*xr_@(+1) - steady(xr_@))"
    )
    monkeypatch.setitem(_equations.PRINTED_LABOR, "reset hiring", tangent)
    monkeypatch.setattr("macrolab.papers.bielecki._economy.build", _equations.build.__wrapped__)
    cost = bielecki.solve(**reading).cost_of_cycles()
    prose("papers/bielecki_welfare.ipynb")(f"tangent, and the cost falls to {cost:.1f}%")


@pytest.mark.parametrize(
    ("parameters", "error", "words"),
    [
        (bielecki.AS_PRINTED, IndeterminacyError, "raise output_discount_weight"),
        ({"wage_stickiness": 0.97}, InstabilityError, "lower wage_stickiness"),
        ({"innovation_step": 1.0001}, SteadyStateError, "innovation_step=1.0001"),
        ({"wage_stickines": 0.5}, ModelError, "Did you mean 'wage_stickiness'"),
        ({"wage_stickiness": 1}, ModelError, "below 1"),
        ({"mean_spread": 0}, ModelError, "above 0"),
        ({"inverse_ies": 1}, ModelError, "divides by zero"),
        ({"tfp_volatility": float("nan")}, ModelError, "finite number"),
        ({"exogenous_growth": 0.5}, ModelError, "0 or 1"),
        ({"subsidy_rate": 10, "subsidize_fixed_cost": 1}, ModelError, "0.1 is 10 percent"),
    ],
)
def test_a_refusal_names_its_cause(parameters, error, words):
    with pytest.raises(error, match=words):
        bielecki.solve(**parameters)


def test_misuse_of_a_result_is_explained(economy):
    with pytest.warns(ModelWarning, match="nothing is subsidized"):
        bielecki.solve(subsidy_rate=0.1)
    with pytest.raises(ModelError, match="different tastes"):
        bielecki.solve(inverse_ies=3).gain_over(economy)
    with pytest.raises(ModelError, match="Did you mean 'conditional'"):
        economy.cost_of_cycles("conditionl")
    with pytest.raises(ModelError, match="leave out the subsidy"):
        bielecki.subsidy_effects(subsidy_rate=0.2)
    with pytest.raises(ModelError, match="no column 'spread_gap'"):
        economy.log_likelihood(pd.DataFrame({"output_growth": [0.5], "spread": [1.9]}))


SLIDERS = {
    "wage_stickiness": (0, 0.95),
    "tfp_persistence": (0, 0.999),
    "innovation_step": (1.008, 1.05),
    "output_discount_weight": (0, 1),
    "working_capital_share": (0, 1),
    "spread_persistence": (0.5, 0.98),
    "inverse_ies": (2, 4),
    "subsidy_rate": (-0.1, 0.5),
    "subsidy_output_response": (0, 5),
    "subsidy_spread_response": (0, 50),
}


def test_the_sliders_ranges_solve_or_are_refused():
    rng, solved = np.random.default_rng(0), 0
    for instrument in INSTRUMENTS * 8:
        point = {name: rng.uniform(*ends) for name, ends in SLIDERS.items()}
        try:
            other = bielecki.solve(**point, **{f"subsidize_{instrument}": 1})
        except ModelError:
            continue
        assert np.isfinite(other.responses().to_numpy()).all()
        solved += 1
    assert solved > 15


def test_the_numbers_in_the_first_chapter(economy, prose):
    says, steady = prose("papers/bielecki_model.ipynb"), economy.steady_state
    boom, crunch = (economy.responses(shock, 401) for shock in SHOCKS)

    def shift(shock="tfp_shock", **changes):
        return bielecki.solve(**changes).responses(shock, 401)["quality"].iloc[-1]

    def lasts(path):
        return (np.sign(path) != np.sign(path[0])).idxmax()

    margin = 1 - steady["wage_unskilled"] / steady["agency_price_unskilled"]
    says(f"about {margin:.0%} of the price")
    printed = bielecki.steady_state(**bielecki.DEPARTURES["Hiring costs"])
    says(f"unemployment would be {printed['unemployment_rate']:.1f}%")
    says(f"One establishment in {100 / steady['exit_rate']:.0f}")
    managers = steady["establishments"] * economy.parameters["fixed_cost"]
    says(f"Management takes {managers / steady['skilled_input']:.0%} of")
    says(f"R&D only {steady['rd_input'] / steady['skilled_input']:.0%}")
    says(f'job-finding "probability" is {steady["job_finding_rate_unskilled"]:.2f}')

    output = boom["output"]
    says(f"up {output[0]:.2f}% at once and {output.max():.2f}% in quarter {output.idxmax()}")
    says(f"Wages do not peak until quarter {boom['wage'].idxmax()}")
    assert lasts(boom["net_entry"]) == 2 and boom["quality"][1] < 0
    says(f"Output ends {output[400]:.3f}% higher")
    levels = economy.solution.irf("tfp_shock", 400)
    used, relative = levels.shift().fillna(0), levels / steady[levels.columns]
    capital = 0.3 * relative["capital_skilled"]
    supply = capital + 0.7 * used["employment_skilled"] / steady["employment_skilled"]
    says(f"adds at most {supply.max():.1%} to the skilled input")
    absorbed = 0.94 * used["establishments"].sum() / steady["skilled_input"] / supply.sum()
    says(f"absorb {absorbed:.0%} of the addition")
    tries = levels["entrants"][0] / steady["entrant_success_probability"]
    squeeze = tries * (0.94 + np.sqrt(0.94 / 7.96)) / steady["skilled_input"]
    says(f"lost capital is {capital[0] / squeeze:.0%} of")
    needed = 0.7 * 3.9 * 0.0317 / 20 * (1 + 0.016 * steady["success_probability"]) / 0.016
    says(f"were {needed / steady['success_probability']:.0%} higher throughout")
    says(f"drops to {shift(wage_stickiness=0):.3f}%")
    says(f"it is {shift(wage_stickiness=0.95):.3f}%")
    dip = bielecki.solve(output_discount_weight=0.5).responses()["net_entry"].min()
    assert boom["net_entry"].min() / 3 < dip < 0

    output, impact = crunch["output"], crunch.loc[0]
    says(f"widens by {impact['spread']:.2f} points a year")
    says(f"rises {impact['consumption']:.2f}% and investment falls {-impact['investment']:.2f}%")
    deposit = 400 * economy.solution.irf("spread_shock")["deposit_rate"][0]
    says(f"almost the whole {-deposit:.2f} points")
    says(f"trough of {-output.min():.2f}% in quarter {output.idxmin()}")
    says(f"negative for {lasts(crunch['net_entry'])} quarters")
    says(f"raise their R&D for {lasts(crunch['rd_spending'])} quarters")
    says(f"Quality ends {-crunch['quality'][400]:.3f}% lower")
    cash = bielecki.solve(working_capital_share=0, entrant_working_capital_share=0)
    says(f"from {-output.min():.3f}% to {-cash.responses('spread_shock')['output'].min():.3f}%")
    assert round(shift("spread_shock", spread_persistence=0.98) / crunch["quality"][400]) == 4

    std, flexible = economy.moments()["std"], bielecki.solve(wage_stickiness=0).moments()["std"]
    says(f"would be {flexible['unemployment']:.1f}, not {std['unemployment']:.1f}")
    assert (std[["investment", "unemployment"]] / std["output"]).round().tolist() == [3, 9]
    alone = bielecki.solve(spread_volatility=0).moments()["std"]
    assert (alone["output"] / std["output"]) ** 2 > 0.99


def test_the_negative_root_comes_from_entrants_part_in_growth(economy, monkeypatch):
    def has_negative_root(solved):
        return any(root.real < -0.05 and abs(root) < 10 for root in solved.solution.roots)

    assert has_negative_root(economy)
    label = "Quality index (A.16)"
    frozen = _equations.ESTABLISHMENTS[label].replace("M_e/M", "steady(M_e/M)")
    monkeypatch.setitem(_equations.ESTABLISHMENTS, label, frozen)
    monkeypatch.setattr("macrolab.papers.bielecki._economy.build", _equations.build.__wrapped__)
    assert not has_negative_root(bielecki.solve(output_discount_weight=0))


def test_discounting_is_most_of_why_a_credit_shock_raises_the_prize_for_rd(economy):
    steady, theta = economy.steady_state, economy.parameters["inverse_ies"]
    levels = economy.solution.irf("spread_shock", 600)
    hat = levels / steady[levels.columns]
    discount = (1 - theta) * (hat["gross_growth"] + hat["output"].diff().shift(-1)).dropna()
    chi, eta = steady["success_probability"], steady["relative_growth"]
    decay = 0.9998 * steady["gross_growth"] ** (1 - theta) * (1 - steady["exit_probability"])
    decay *= (1 + 0.016 * chi) / eta
    survival = -levels["exit_probability"][0] / (1 - steady["exit_probability"])
    prize = discount[0] + survival + hat["value_slope"][1] - hat["relative_growth"][0]
    assert 0.5 < (decay ** discount.index.to_numpy() * discount).sum() / prize < 1


def test_the_numbers_in_the_third_chapter(economy, prose):
    says, steady = prose("papers/bielecki_welfare.ipynb"), economy.steady_state

    def printed(**changes):
        return bielecki.solve(printed_labor_block=1, tfp_elasticity=1, **changes)

    def subsidized(name, **rule):
        return bielecki.solve(**{f"subsidize_{name}": 1}, **(rule or {"subsidy_rate": 0.1}))

    d = 0.9998 * steady["gross_growth"] ** -1.3
    horizon = d / (1 - d)
    says(f"= {d:.3f}$. Its horizon, $d/(1-d)$, is {horizon:.0f} quarters")
    says(f"worth {horizon / 40:.1f}% of consumption")
    says(f"take {4 * 8 / horizon:.2f} points a year")
    costs = [economy.cost_of_cycles(measure) for measure in ("conditional", "unconditional")]
    says(f"cycles cost {costs[0]:.2f}%**, or {costs[1]:.2f}% by")
    says(f"raise the mean spread by {economy.means()['spread'] / steady['spread'] - 1:.0%}")
    says(f"they cost {printed().cost_of_cycles():.1f}%")
    says(f"unemployment reaches {printed().means()['unemployment_rate']:.1f}%")
    says(f"The cost is {printed(wage_stickiness=0.766).cost_of_cycles():.1f}% at")
    says(f"and {printed(wage_stickiness=0.9).cost_of_cycles():.0f}% at 0.9")

    research, survival = subsidized("rd_efficiency"), subsidized("fixed_cost")
    growth = [
        e.means()["annual_growth_compounded"] - economy.means()["annual_growth_compounded"]
        for e in (research, survival)
    ]
    level = [e.steady_state["consumption"] / steady["consumption"] for e in (research, survival)]
    says(f"consumption is {1 - level[0]:.1%} lower")
    says(f"growth is {growth[0]:.3f} points faster")
    says(f"is worth {growth[0] / 4 * horizon:.1f}%. The net gain is")
    says(f"The net gain is {research.gain_over(economy):.2f}%")
    says(f"{level[1] - 1:.1%} more consumption")
    says(f"growth is {-growth[1]:.3f} points slower")
    says(f"for a gain of {survival.gain_over(economy):.2f}%")
    jobs = [s["unemployment_rate"] - steady["unemployment_rate"]
            for s in (survival.steady_state, bielecki.steady_state(fixed_cost=0.846))]  # fmt: skip
    assert round(jobs[1] / jobs[0]) == 2
    says(f"${subsidized('fixed_cost', subsidy_rate=0.3).gain_over(economy):.2f}$%")
    assert subsidized("fixed_cost", subsidy_rate=0.2).gain_over(economy) < 0
    narrower = {"mean_spread": 0.9 * 0.0047}
    start = economy.model.transition(permanent=narrower)["welfare"][0] / steady["welfare"]
    at_once = bielecki.solve(**narrower).gain_over(economy, "nonstochastic")
    says(f"falls from {at_once:.2f}% to {100 * (1 - start ** (1 / 1.3)):.2f}%")

    output, spread = (bielecki.subsidy_effects(rule) for rule in ("output", "spread"))
    says(f"from {output['tfp_100']['baseline']:.2f} to {output['tfp_100']['rd_efficiency']:.2f}")
    says(f"no rule gains more than {max(output['gain'].max(), spread['gain'].max()):.2f}%")
    hidden = 20 * (economy.means()["spread"] - steady["spread"])
    says(f"a permanent subsidy of {hidden:.1%} in disguise")
    assert hidden / 0.1 * research.gain_over(economy) > spread["gain"]["rd_efficiency"]
    assert economy.means()["output"] < steady["output"]

    def printed_gain(name, **rule):
        return printed(**{f"subsidize_{name}": 1}, **rule).gain_over(printed())

    says(f"there the gain is ${printed_gain('fixed_cost', subsidy_rate=0.1):.2f}$%")
    gains = {name: printed_gain(name, subsidy_output_response=0.5) for name in INSTRUMENTS}
    assert max(gains, key=gains.get) == "fixed_cost"
    says(f"a gain of {gains['fixed_cost']:.2f}% against {gains['rd_efficiency']:.2f}% for R&D")


def test_what_the_chapters_say_about_the_scorecard(prose):
    says, card = prose("papers/bielecki_welfare.ipynb"), macrolab.scorecard("bielecki")
    label, differs = card["place"] + " " + card["quantity"], card["verdict"] == "differs"
    numbers = card[["published", "computed"]].apply(pd.to_numeric, errors="coerce")
    ratio = numbers["computed"] / numbers["published"].replace(0, np.nan)
    gap = abs(ratio - 1)

    def rows(pattern):
        return label.str.contains(pattern)

    says(f"Of {len(card)} checks on the three chapters, {differs.sum()} differ")
    says(f"not {differs.sum()} separate failures")
    says(f"{(differs & (gap <= 0.1)).sum()} are within 10%")
    says(f"{(differs & ((ratio < 0.5) | (ratio > 2))).sum()} are off by more than a factor of two")
    says(f"make up {(differs & rows('Table [67].*: (?:quality shift|welfare)')).sum()} of the rows")
    says(f"Another {(differs & rows('Table 4, data')).sum()} compare")
    says(f"typically missed by {gap[rows(': quality shift.*100')].median():.0%}")
    early = ratio[rows("Baseline: .*20 quarters")].tolist()
    says(f"{early[0]:.1f} times the paper's for productivity, and {early[1]:.1f} times")
    assert ratio[rows("change in")].between(0.5, 2).all()
    moments = card["place"] == "Table 4"
    assert (ratio[moments] > 0).all()
    says(f"to {gap[moments].median():.0%}. We chose")
    prose("papers/bielecki_model.ipynb")(
        f"median gap is {gap[moments].median():.0%} of the published number, "
        f"but the largest is {gap[moments].max():.0%}"
    )
