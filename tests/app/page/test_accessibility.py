"""The keyboard, the phone, the dark theme and axe-core."""

import pytest
from playwright.sync_api import expect


def tab_to(desk, selector):
    for _ in range(60):
        desk.tab.keyboard.press("Tab")
        if desk.tab.evaluate("wanted => document.activeElement.matches(wanted)", selector):
            return
    pytest.fail(f"The keyboard does not reach {selector}")


def test_the_keyboard_alone_plans_reads_the_plot_and_picks_from_the_frontier(desk):
    keys = desk.tab.keyboard
    tab_to(desk, ".example")
    keys.press("Enter")
    desk.drawn()
    result = desk.result

    tab_to(desk, ".frame")
    for key in ("ArrowRight", "ArrowRight", "+", "+", "+"):
        keys.press(key)
    expect(desk(".reading")).to_contain_text(f"09:35 · {result['schedule'][1]:,} shares")
    assert desk.ticks()[1] == "09:35"

    tab_to(desk, ".frontier summary")
    keys.press("Enter")
    tab_to(desk, ".frontier tr:nth-child(2) button")
    request = desk.submit(lambda: keys.press("Enter"))
    assert request["risk_aversion"] == result["frontier"][1]["risk_aversion"]


def test_a_phone_needs_no_sideways_scrolling(desk):
    desk.tab.set_viewport_size({"width": 360, "height": 740})
    desk.plan("Example")
    expect(desk(".comparison")).to_be_in_viewport()
    for selector in ("html", ".comparison .scroller", ".trades .scroller"):
        assert desk(selector).evaluate("box => box.scrollWidth <= box.clientWidth")
    assert len(desk.ticks()) >= 3


def test_axe_finds_nothing_in_light_or_dark(desk):
    assert desk.faults_of_access() == []
    desk.start_from_history(step_minutes="60")
    desk.plan()
    desk.fill({"options.frontier": "3"}, blackouts="12:00-12:30")
    desk.plan()
    desk(".compare input").first.check()
    expect(desk(".legend .other0")).to_be_visible()
    desk("details").evaluate_all("all => all.forEach((details) => { details.open = true; })")
    desk.press("Re-plan")
    desk.press("Plan the rest")
    expect(desk("#replan .error")).to_be_visible()
    assert desk.faults_of_access() == []
    desk.fill(quantity="many")
    expect(desk.error_beside("quantity")).to_be_visible()
    assert desk.faults_of_access() == []
