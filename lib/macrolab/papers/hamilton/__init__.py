"""Hamilton (2021), "Supply, Demand, and Specialized Production".

Specialized goods are made by teams trained in advance. When demand falls a team cuts output as
well as price, and if it disbands, GDP recovers only as fast as new goods are created.

    economy = hamilton.solve(tax_rate=0.03)
    economy.steady_state["unemployment_rate"]
    economy.responses("9.3", variant="nonlinear")
"""

from macrolab.papers.hamilton._economy import Economy, solve
from macrolab.papers.hamilton._market import demand_curve, team_choice
from macrolab.papers.hamilton._shocks import examples

__all__ = ["Economy", "demand_curve", "examples", "solve", "team_choice"]
