import itertools

import numpy as np
import pytest

from macrolab import ModelError, ModelWarning
from macrolab.papers.comin_gertler import solve

RANGES = {
    "adoption_rate": (0.01, 0.5),
    "adoption_elasticity": (0.1, 0.9),
    "markup": (1.05, 2),
    "frontier_persistence": (0, 0.9),
    "inverse_frisch": (0, 5),
    "frontier_growth_mean": (0.002, 0.02),
}


def random_economy(seed):
    rng = np.random.default_rng(seed)
    parameters = {name: rng.uniform(*limits) for name, limits in RANGES.items()}
    return solve(**parameters, government_follows_output=seed % 2), parameters


@pytest.mark.parametrize("seed", range(12))
def test_exact_facts_away_from_the_baseline(seed):
    economy, p = random_economy(seed)
    r, steady = economy.responses(6000, size=0.001), economy.steady_state
    gamma, frontier = (p["markup"] - 1) / 0.64, 0.1 / (1 - p["frontier_persistence"])
    assert steady["adoption_rate"] == pytest.approx(p["adoption_rate"], rel=1e-12)
    np.testing.assert_allclose(r["trend"], gamma * r["adopted_ideas"], atol=1e-10)
    assert r.loc[0, ["frontier", "adopted_ideas", "trend"]].tolist() == pytest.approx([0, 0, 0])
    end = r.iloc[-1][["frontier", "output", "capital", "adoption_spending", "labor"]]
    assert end.tolist() == pytest.approx(
        frontier * np.array([1, gamma, gamma, gamma - 1, 0]), abs=1e-8
    )
    assert (p["inverse_frisch"] + 0.36) * r["labor"][0] == pytest.approx(-r["consumption"][0])

    # The market is the present value of profits less development, which no equation says.
    beta, profits = 1.03**-0.25, (1 - 1 / p["markup"]) * steady["output"]
    dividend = profits - steady["development_spending"]
    assert steady["stock_market"] == pytest.approx(dividend / (1 - beta))
    growth = (
        profits * r["output"] - steady["development_spending"] * r["development_spending"]
    ) / dividend
    value = (1 - beta) * beta ** np.arange(6000) @ (growth - r["consumption"]) + r["consumption"][0]
    assert r["stock_market"][0] == pytest.approx(value, abs=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_a_tiny_shock_gives_the_linear_path(seed):
    economy, _ = random_economy(seed)
    linear, exact = (economy.responses(size=1e-7, nonlinear=flag) for flag in (False, True))
    np.testing.assert_allclose(exact, linear, atol=1e-4 * np.abs(linear.to_numpy()).max())
    np.testing.assert_allclose(
        exact["output"], linear["output"], atol=1e-4 * linear["output"].max()
    )


def test_every_corner_of_the_sliders_solves():
    for corner in itertools.product(*RANGES.values()):
        parameters = dict(zip(RANGES, corner, strict=True))
        assert np.isfinite(solve(**parameters).responses(size=0.01)).all(axis=None)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("nonlinear", [False, True])
def test_full_depreciation_and_no_government(nonlinear):
    economy = solve(depreciation_rate=1, government_share=0)
    r = economy.responses(size=0.01, nonlinear=nonlinear)
    np.testing.assert_allclose(r["capital"], r["investment"], atol=1e-8)
    assert r.columns[r.isna().any()].tolist() == ["government_spending"]


def test_the_parameters_of_a_result_give_it_again():
    economy = solve(adoption_rate=0.2, printed_equation_26=True)
    assert solve(**economy.parameters).responses().equals(economy.responses())


def test_equation_26_as_printed_zigzags():
    printed, ours = (
        solve(printed_equation_26=on).responses(3)["adoption_spending"] for on in (1, 0)
    )
    assert ours.is_monotonic_decreasing and printed[0] > printed[2] > printed[1]


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"discount_factor": 1.03**0.25}, "below 1.*no finite value"),
        ({"markup": 1}, "above 1.*without profits"),
        ({"adoption_elasticity": 1, "adoption_rate": 0.1}, "diminishing returns"),
        ({"adoption_elasticity": 0.001, "adoption_rate": 0.1}, "too large"),
        ({"adoption_cost_scale": 0.006}, "must be above 0.006"),
        ({"adoption_cost_scale": 1, "adoption_rate": 0.1}, "Each implies the other"),
        ({"frontier_persistence": 1.1}, "never returns"),
        ({"government_share": 0.79}, "below 0.78"),
        ({"government_share": 1}, "below 0.78"),
        ({"depreciation_rate": 1.1}, "at least 0 and at most 1"),
        ({"government_follows_output": 0.5}, "0 or 1"),
        ({"mark_up": 1.2}, "Did you mean 'markup'"),
    ],
)
def test_bad_parameters_name_the_condition(parameters, message):
    with pytest.raises(ModelError, match=message):
        solve(**parameters)


def test_a_frontier_below_the_ideas_in_use_is_never_passed_over():
    with pytest.warns(ModelWarning, match="share of ideas in use"):
        solve().responses(1, size=-0.2)
    with pytest.raises(ModelError, match="below the ideas already in use"):
        solve().responses(1, size=-0.2, nonlinear=True)


def test_the_numbers_in_the_chapter(prose):
    says, economy = prose("papers/comin_gertler.ipynb"), solve()
    r, s, exact = economy.responses(2000), economy.steady_state, economy.responses(nonlinear=True)
    impact, done, narrow = r.loc[0], r / r.iloc[-1], r["narrow_stock_market"][0]
    other = solve(government_follows_output=1).responses(1).loc[0]
    quick = solve(adoption_rate=0.5).responses()
    elastic = solve(adoption_rate=0.05, adoption_elasticity=0.6)
    says(f"or {400 * np.log(s['trend_growth']):.1f}% a year")
    says(f"at {s['development_spending'] / s['output']:.1%} of output")
    says(f"worth {s['stock_market'] / s['output'] / 4:.1f} years of output")
    says(f"take {(done['adopted_ideas'] < 0.5).sum()} quarters to get halfway")
    says(f"covered only {done['capital'][80]:.0%} of its way")
    says(f"= {r['output'].iloc[-1]:.2f}$ percent")
    says(f"for good, by {-r['adoption_spending'].iloc[-1]:.1f} percent")
    says(f"up {impact['consumption']:.2f}%, and in leisure, so hours fall {-impact['labor']:.2f}%")
    says(f"which drops {-impact['investment']:.1f}%")
    says(f"halfway in {(quick['adopted_ideas'] < 6.25).sum()} quarters")
    says(f"rises {impact['stock_market']:.1f}% and the narrow one falls {-narrow:.1f}%")
    says(f"then down only {-r['narrow_stock_market'][1]:.1f}%")
    peaks = [path["development_spending"].max() for path in (r, exact)]
    says("peak is {:.0f} and the true one {:.0f}".format(*peaks))
    says(f"hours fall {-other['labor']:.2f}% on impact in place of {-impact['labor']:.2f}%")
    says(f"falls {-other['narrow_stock_market']:.3f}% in place of {-narrow:.3f}%")
    says(f"= {s['capital'] / s['trend_growth'] / s['output']:.2f}$, not 9.3")
    says(f"need {(done['adopted_ideas'] < 0.95).sum() / 4:.0f} years to cover 95%")
    queue = np.exp((exact["development_spending"] - exact["adoption_spending"]) / 100)
    says("grows by nine tenths")
    assert queue.max() == pytest.approx(1.9, abs=0.05)
    assert round(1 / (1 - s["adopted_share"])) == 7
    assert quick["output"][0] < impact["output"] < 0 < elastic.responses(1)["output"][0]
    assert elastic.responses(1)["stock_market"][0] < 0
    shares = [x["development_spending"] / x["output"] for x in (elastic.steady_state, s)]
    says("now takes {:.1%} of output, not {:.1%}".format(*shares))
    assert (r.loc[1, ["development_spending", "unadopted_total_value"]] > 50).all()
    assert (r[["unadopted_value", "adoption_spending"]] < 0).all(axis=None)
    says(f"changes by at most {r['adoption_rate'].abs().max():.1f}% of itself")
