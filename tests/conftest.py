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
