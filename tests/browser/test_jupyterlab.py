"""The sample chapter in a real JupyterLab, with a kernel that solves at each move."""

import subprocess
import sys

import pytest
from browser import harness
from browser.explorer_checks import ExplorerChecks


@pytest.fixture(scope="module")
def running(chromium, expect, tmp_path_factory):
    """Save the chapter as the book's are saved, open it, see its pictures, and run it."""
    folder = harness.write_sample(tmp_path_factory.mktemp("lab"))
    refresh = harness.ROOT / "tools/refresh_notebooks.py"
    subprocess.run([sys.executable, refresh, folder / "sample.ipynb"], check=True)
    with harness.jupyterlab(folder) as (origin, token):
        tab = harness.Tab(chromium, origin)
        page = harness.open_notebook(tab, token, "sample.ipynb")
        expect(page.locator(".jp-OutputArea-executeResult .jp-RenderedImage img")).to_have_count(2)
        harness.run_command(page, "notebook:run-all-cells")
        page.locator(".ml-explorer .ml-chart").nth(1).wait_for()
        yield tab
        tab.context.close()


@pytest.fixture
def page(running, expect):
    page = running.page
    yield page
    page.emulate_media(color_scheme="light")
    page.set_viewport_size(harness.DESKTOP["viewport"])
    for explorer in page.locator(".ml-explorer").all():
        explorer.get_by_role("button", name="Reset").dispatch_event("click")
        expect(explorer.locator(".ml-at-baseline")).to_be_visible()
        expect(explorer).to_have_css("background-color", "rgb(255, 255, 255)")
    problems, running.problems = running.problems, []
    assert problems == []


class TestLiveExplorer(ExplorerChecks):
    def set_persistence(self, explorer, value):
        readout = explorer.locator(".widget-readout").first
        readout.fill(str(value))
        readout.press("Enter")

    def test_the_kernel_solves_between_the_stops(self, decay, expect):
        decay.get_by_role("slider").first.press("ArrowRight")
        expect(decay.locator(".ml-readout")).to_contain_text(f"{0.81**4:.3f}")
        decay.get_by_role("slider").first.press("ArrowLeft")
        expect(decay.locator(".ml-at-baseline")).to_be_visible()

    def test_reset_returns_to_a_baseline_that_is_not_a_round_number(self, page, market, expect):
        for slider in market.get_by_role("slider").all():
            slider.press("End")
        expect(market.locator(".ml-at-baseline")).to_have_count(0)
        market.get_by_role("button", name="Reset").click()
        expect(market.locator(".widget-readout")).to_have_text(["8.123", "1.30"])
        page.wait_for_timeout(500)  # the sliders echo their new values to the kernel
        expect(market.locator(".ml-at-baseline")).to_be_visible()

    def test_the_chart_follows_a_drag_before_it_ends(self, page, decay, expect):
        decay.get_by_role("slider").first.hover()
        page.mouse.down()
        track = decay.locator(".noUi-target").first.bounding_box()
        page.mouse.move(track["x"] - 20, track["y"], steps=15)
        expect(decay.locator(".ml-readout")).to_contain_text(f"{0.5**4:.3f}")
        page.mouse.up()


def test_figures_tables_and_formulas_show_in_the_notebook(page, expect):
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    expect(page.locator(".jp-RenderedImage img")).to_have_count(1)
    expect(page.locator(".ml-caption.ml-below mjx-container")).to_have_count(1)
    expect(page.locator(".ml-table td", has_text="<script>alert(1)</script>")).to_have_count(1)
