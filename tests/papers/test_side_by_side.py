import json
import re
from pathlib import Path

import numpy as np

from macrolab.papers import bahun_wilson, bielecki, hamilton
from macrolab.papers import dvorkin_monge_naranjo as occupations

PAGE = "papers/side_by_side.ipynb"


def test_the_text_follows_the_table_that_nbval_checks(prose):
    cells = json.loads((Path(__file__).parents[2] / "book" / PAGE).read_text("utf-8"))["cells"]
    cell = next(cell for cell in cells if "def years_to_settle" in "".join(cell["source"]))
    lines = cell["outputs"][0]["data"]["text/plain"][-5:]
    ideas, lines, teams, jobs, firms = rows = [
        [float(number) for number in re.findall(r"\d+\.\d", line)] for line in lines
    ]
    says = prose(PAGE)
    says(f"output needs {ideas[1] / ideas[0]:.0f} times as long")
    says(f"outlasts its shock by {firms[1] - firms[0]:.0f} years")
    says(f"{firms[3]}% of the recession's depth")
    assert ideas[0] == 0.5 and lines[1] <= lines[0]
    assert teams is min(rows, key=lambda row: row[1])
    assert [row for row in rows if row[3]] == [ideas, jobs, firms]
    assert [row for row in rows if row[3] and not row[2]] == [firms]


def test_the_reasons_that_the_text_gives():
    for model in ("full", "fixed_quality"):
        lines = bahun_wilson.solve(model, "recalibrated").responses(periods=401, size=-0.001)
        lasts = (lines.abs() > 0.1 * lines.abs().max()).sum()
        assert lasts.output <= lasts.productivity < lasts.consumption < lasts.modules
        assert lines.entrants[40] > 0

    teams = hamilton.solve()
    never_back = teams.responses("9.3", shock_duration=100)
    np.testing.assert_allclose(never_back.gdp, teams.responses("9.3").gdp, atol=1e-12)

    jobs = occupations.solve(shock_years=1, horizon=100)
    gain, skill = np.log(jobs.output), np.log(jobs.human_capital.sum(axis=1))
    assert gain[1] > gain[100] / 2 and gain[100] - gain[90] > 0.005 * gain[100]
    assert skill[100] - skill[5] > (gain[100] - gain[5]) / 2

    firms = bielecki.solve()
    hat = firms.solution.irf("tfp_shock", 41, size=-1) / firms.steady_state
    alpha, sigma = firms.parameters[["capital_share", "variety_elasticity"]]
    stocks = alpha * hat.capital_production + hat.establishments / (sigma - 1)
    labor = (1 - alpha) * hat.employment_unskilled
    assert labor[4] < stocks[4] < 0 and stocks[40] < hat.output[40] / 2 < 0
