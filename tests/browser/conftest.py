import os

import pytest
from browser import harness

pytest.register_assert_rewrite("browser.explorer_checks")


def unavailable(what):
    """A developer may lack a browser. CI may not, or these tests would silently never run."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


# Not for the whole session: Playwright's event loop would stop later tests from running kernels.
@pytest.fixture(scope="module")
def chromium():
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        unavailable("The browser tests need Playwright. Run: pip install playwright")
    expect.set_options(timeout=harness.PATIENCE / 4)
    with sync_playwright() as playwright:
        if harness.find_chromium(playwright) is None:
            unavailable("The browser tests need Chromium. Run: playwright install chromium")
        yield harness.launch(playwright)


@pytest.fixture(scope="module")
def expect(chromium):
    from playwright.sync_api import expect

    return expect


@pytest.fixture
def new_tab(chromium):
    """Open tabs, and fail the test if any meets a script error or asks for anything outside."""
    tabs = []

    def open_tab(origin, **device):
        tabs.append(harness.Tab(chromium, origin, **device))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.context.close()
    assert [problem for tab in tabs for problem in tab.problems] == []
