import json
import re
from pathlib import Path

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
    assert ideas is max(rows, key=lambda row: row[1] / row[0])
    assert teams is min(rows, key=lambda row: row[1])
    assert [row for row in rows if row[3]] == [ideas, jobs, firms]
    assert [row for row in rows if row[3] and not row[2]] == [firms]
