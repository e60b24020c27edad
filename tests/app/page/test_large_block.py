"""How long to take, what discount to accept, and impact that fades."""

import pytest
from playwright.sync_api import expect


def test_a_large_block_goes_from_how_long_to_its_plan(desk):
    desk.start_from_history(quantity="295%", step_minutes="130", horizons="2, 5,10")
    desk.fill({"options.frontier": "2"}, urgency="custom", confidence="90")
    request = desk.plan()
    result = desk.result
    assert (request["source"]["impact_model"], request["confidence"]) == ("square_root", 0.9)
    assert request["options"]["horizons"] == [6, 15, 30]
    findings = desk(".findings")
    expect(findings).to_contain_text(f"Cost at risk: {result['cost_at_risk_bps']:.1f} bps")
    expect(findings).to_contain_text("90% of the time")
    other = result["other_model"]["shortfall_bps"]
    expect(findings).to_contain_text(f"linear model: {other:.1f} bps")
    assert "Transient impact" in dict(desk.rows(".parts"))
    assert desk(".trades .scroller").evaluate("box => box.scrollWidth <= box.clientWidth")

    path = desk.plotted()["Expected price"]  # before and after each trade
    assert (path[0], path[1] < path[0], path[2] > path[1]) == (request["prices"][0], True, True)

    assert desk.plotted("horizons", "x")["Risk"] == [2, 5, 10]
    assert desk.plotted("horizons")["Risk"] == [each["risk_bps"] for each in result["horizons"]]
    point = desk(".plot.horizons .trace").last.locator(".point").nth(1)
    assert len(desk.submit(lambda: point.click(force=True))["prices"]) == 15
    desk.drawn()
    expect(desk.control("horizon_days")).to_have_value("5")
    picked = result["horizons"][1]
    for figure in ("shortfall_bps", "risk_bps"):
        assert desk.result[figure] == pytest.approx(picked[figure], rel=1e-3)

    desk.fill(impact_bps="40", horizon_days="auto", horizons="30")
    request = desk.plan()
    assert (len(request["prices"]), "transient_impact" in request) == (90, False)


def test_a_linked_jobs_horizon_is_picked_without_its_bars(desk):
    order = {"prices": [10] * 6, "quantity": 600, "impact_bps": 5, "volatility_bps": 20}
    order |= {"max_per_step": 200, "risk_aversion": 1e-4, "options": {"horizons": [2, 4, 6]}}
    desk.open(desk.service.solve(order))
    expect(desk(".horizons .legend")).to_contain_text("no plan in 2 steps")
    desk(".horizons summary").click()
    assert len(desk.plan("Pick 4 steps")["prices"]) == 4

    fading = {"bps": "30", "shares": "1k", "half_life": "2"}
    desk.fill({f"transient_impact.{name}": text for name, text in fading.items()}, execution="even")
    request = desk.plan()
    assert {"bps": 30, "shares": 1000, "half_life": 2}.items() <= request[
        "transient_impact"
    ].items()
    assert request["execution"] == "even"
