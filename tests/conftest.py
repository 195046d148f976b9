import json
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def prose():
    """Tie a number in a page's text to the code: prose("papers/x.ipynb")(f"falls {y:.1f}%")."""

    def plain(text):
        return re.sub(r"\s+", " ", text).replace("−", "-")

    def read(page):
        text = (ROOT / "book" / page).read_text(encoding="utf-8")
        if page.endswith(".ipynb"):
            cells = json.loads(text)["cells"]
            text = " ".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
        text = plain(text)

        def says(phrase):
            found = plain(phrase) in text
            assert found, f"{page} does not say {phrase!r}"

        return says

    return read


@pytest.fixture(scope="session")
def explorers_of():
    """Each explorer's function and the stops of its controls, read from a chapter.

    Only the imports, the explorers' cells and any cell that holds `also` are run.
    """

    def read(page, also="Explorer(", **names):
        cells = json.loads((ROOT / "book" / page).read_text(encoding="utf-8"))["cells"]
        imports, *code = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        found = []
        exec(imports, names)
        names["Explorer"] = lambda function, controls, *_, **__: found.append((function, controls))
        names["Slider"] = lambda stops, *_: stops
        names["Choice"] = lambda options, **_: list(options.values())
        for cell in code:
            if "Explorer(" in cell or also in cell:
                exec(cell, names)
        return found

    return read
