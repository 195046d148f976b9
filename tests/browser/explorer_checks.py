"""What both forms of an explorer promise, checked on the two explorers of `sample.md`.

A subclass says how to work its sliders. Its `page` fixture shows the sample at the baseline.
"""

import re

import numpy as np
import pytest
from browser.harness import curves


def heights(path):
    return np.array(re.findall(r",(-?[\d.]+)", path), dtype=float)


def lightness(locator, style):
    color = locator.evaluate(f"(element) => getComputedStyle(element).{style}")
    return np.mean([float(part) for part in re.findall(r"[\d.]+", color)[:3]]) / 255


def tab_to(page, target):
    """Two presses are allowed, since a live slider also has a box to type in."""
    for _ in range(2):
        page.keyboard.press("Tab")
        if target.evaluate("(element) => element === document.activeElement"):
            return
    pytest.fail(f"The Tab key does not reach {target}.")


class ExplorerChecks:
    @pytest.fixture
    def decay(self, page):
        return page.locator(".ml-explorer").nth(0)

    @pytest.fixture
    def market(self, page):
        return page.locator(".ml-explorer").nth(1)

    def test_a_move_draws_the_solution_over_a_dashed_baseline(self, decay, expect):
        assert curves(decay) == curves(decay, "baseline")
        self.set_persistence(decay, 0.9)
        expect(decay.locator(".ml-readout")).to_contain_text(f"{0.9**4:.3f}")
        moved, baseline = heights(curves(decay)[0]), heights(curves(decay, "baseline")[0])
        # The baseline's two ends fix the scale from pixels to percent.
        pixels = (baseline[0] - baseline[-1]) / (1 - 0.8**40)
        for drawn, rho in [(moved, 0.9), (baseline, 0.8)]:
            percent = 1 + (drawn - baseline[0]) / pixels
            np.testing.assert_allclose(percent, rho ** np.arange(41), atol=0.2 / abs(pixels))
        expect(decay.locator(".ml-baseline .ml-line").first).to_have_css(
            "stroke-dasharray", "5px, 3px"
        )
        expect(decay.locator(".ml-current .ml-line").first).to_have_css("stroke-dasharray", "none")

    def test_units_are_named(self, decay, market):
        assert decay.locator(".ml-head span").all_text_contents() == ["Percent"] * 6
        assert market.locator(".ml-head span, .ml-foot").all_text_contents() == [
            "Dollars",
            "Quantity",
        ]

    def test_hovering_gives_both_values(self, decay, expect):
        self.set_persistence(decay, 0.9)
        expect(decay.locator(".ml-readout")).to_contain_text(f"{0.9**4:.3f}")
        decay.locator(".ml-panel > svg").first.hover(position={"x": 60, "y": 40})
        quarter = int(decay.locator(".ml-tip strong").inner_text().removeprefix("Quarters: "))
        shown = [float(text) for text in decay.locator(".ml-tip b").all_text_contents()]
        assert quarter > 0
        assert shown == pytest.approx([0.9**quarter, 0.8**quarter], abs=6e-4)

    def test_a_choice_changes_the_variant_and_reset_undoes_everything(self, decay, expect):
        before = curves(decay)
        self.set_persistence(decay, 0.7)
        decay.locator("select").select_option(label="Bad <i>news</i>")
        expect(decay.locator(".ml-readout")).to_contain_text(f"{-(0.7**4):.3f}")
        decay.get_by_role("button", name="Reset").click()
        expect(decay.locator(".ml-readout")).to_contain_text(f" {0.8**4:.3f}")
        expect(decay.locator("select option:checked")).to_have_text("Good news")
        expect(decay.get_by_role("slider").first).to_have_attribute(
            "aria-valuetext", re.compile(r"^0\.80?$")
        )
        assert curves(decay) == before

    def test_no_solution_and_warnings_are_put_in_words(self, decay, expect):
        self.set_persistence(decay, 1.1)
        expect(decay.locator(".ml-failure")).to_have_text(
            "No solution at this setting. The root <b>exceeds</b> one. </script>"
        )
        assert (len(curves(decay)), len(curves(decay, "baseline"))) == (0, 6)
        self.set_persistence(decay, 1.0)
        expect(decay.locator(".ml-warning")).to_have_text("The shock never fades.")
        expect(decay.locator(".ml-failure")).to_be_empty()

    def test_the_keyboard_moves_reads_and_resets(self, page, decay, expect):
        address = page.url
        decay.get_by_role("slider", name="Persistence ρ").focus()
        tab_to(page, decay.get_by_role("slider", name="Size of the shock"))
        page.keyboard.press("ArrowRight")
        expect(decay.locator(".ml-readout")).to_contain_text(f"{2 * 0.8**4:.3f}")
        tab_to(page, decay.get_by_label("Direction"))
        page.keyboard.press("ArrowDown")
        expect(decay.locator(".ml-readout")).to_contain_text(f"{-2 * 0.8**4:.3f}")
        tab_to(page, decay.locator(".ml-panel > svg").first)
        page.keyboard.press("ArrowRight")
        page.keyboard.press("ArrowRight")
        expect(decay.locator(".ml-tip b")).to_have_text(["−1.60", "0.80"])
        page.keyboard.press("Shift+Tab")
        page.keyboard.press("Enter")
        expect(decay.locator(".ml-readout")).to_contain_text(f" {0.8**4:.3f}")
        assert page.url == address

    def test_each_explorer_has_its_own_state(self, decay, market, expect):
        untouched, before = curves(decay), curves(market)
        market.get_by_role("slider").first.press("End")
        expect(market.locator(".ml-current .ml-line").first).not_to_have_attribute("d", before[0])
        assert curves(decay) == untouched
        self.set_persistence(decay, 0.5)
        decay.get_by_role("button", name="Reset").click()
        expect(decay.locator(".ml-at-baseline")).to_be_visible()
        assert curves(market) != before

    def test_a_gap_breaks_the_line_and_titles_are_not_markup(self, market):
        assert [path.count("M") for path in curves(market)] == [1, 2, 1]
        assert market.locator(".ml-head strong").inner_text() == "Price <img src=x>"

    def test_dark_mode(self, page, decay, expect):
        line = decay.locator(".ml-current .ml-line").first
        assert lightness(decay, "backgroundColor") > 0.9
        page.emulate_media(color_scheme="dark")
        expect(decay).not_to_have_css("background-color", "rgb(255, 255, 255)")
        assert lightness(decay, "backgroundColor") < 0.15
        assert min(lightness(decay, "color"), lightness(line, "stroke")) > 0.6

    def test_a_phone_shows_sliders_and_chart_together(self, page, decay, expect):
        page.set_viewport_size({"width": 390, "height": 844})
        expect(decay.locator(".ml-panels")).to_have_attribute("style", re.compile(r"repeat\(2,"))
        decay.evaluate("(e) => e.scrollIntoView({block: 'center', behavior: 'instant'})")
        for part in [".ml-controls", ".ml-panels"]:
            expect(decay.locator(part)).to_be_in_viewport(ratio=0.99)
