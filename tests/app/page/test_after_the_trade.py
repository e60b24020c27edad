"""Re-plans, reviews and calibration."""

import json

import pytest
from playwright.sync_api import expect

from app.report import report_html
from blocksale import Request, Result, Review, calibrate, forecast
from tests.app.page.desk import HISTORY

MARKET = {"step_minutes": 30, "timezone": "America/New_York"}
FILLS = """Time,Side,Quantity,Price
2025-05-19 09:40:00,Sell,40000,51.40
2025-05-19 11:10:00,Sell,20000,51.10
"""


def busy_morning(until):
    """The history's last day again as today, with twice its volume."""
    heading, *rows = HISTORY.splitlines()
    today = [row.replace("05-16", "05-19").rsplit(",", 1) for row in rows if "05-16" in row]
    bars = [f"{bar},{2 * int(volume)}" for bar, volume in today if bar[11:16] < until]
    return "\n".join([heading, *bars])


def test_a_re_plan_takes_a_price_fills_or_bars_and_keeps_the_shares_done(desk):
    desk.start_from_history(step_minutes="30", at_least="10% by 11:00, 80% by 14:00")
    morning = desk.plan()
    result = desk.result
    now, done, price = (desk.control(name, "replan") for name in ("now", "done", "price"))
    desk.press("Re-plan")
    now.fill("12:30")
    expect(done).to_have_attribute("placeholder", f"planned: {sum(result['schedule'][:6]):,}")
    done.fill("600k")
    desk.press("Plan the rest")
    expect(desk.error_beside("done", "replan")).to_contain_text("Nothing is left of the 500,000")

    done.fill("")
    desk.choose("#replan [name=fills]", {"fills.csv": FILLS})
    price.fill("51.2")
    rest = desk.plan("Plan the rest")
    assert (rest["quantity"], rest["source"]["shares_in_price"]) == (440_000, 60_000)
    assert rest["timestamps"] == morning["timestamps"][6:]
    assert rest["min_done"] == [None, None, 340_000, None, None, None, None]
    assert rest["risk_aversion"] == result["model"]["risk_aversion"]
    assert desk.plotted()["Expected price"][0] == pytest.approx(51.2)
    expect(desk("#verdict")).to_have_text("Proved optimal")
    expect(desk(".legend")).to_contain_text(morning["label"])

    # Bars that are loaded now, even where an order starts, are for the rest.
    desk.choose("#file", {"today.csv": busy_morning("13:30")})
    expect(done).to_have_value("60,000")
    now.fill("13:30")
    done.fill("200k")
    later = desk.plan("Plan the rest")
    assert (later["quantity"], later["source"]["shares_in_price"]) == (300_000, 200_000)
    assert later["timestamps"] == morning["timestamps"][8:]
    assert later["volumes"][0] > 1.1 * morning["volumes"][8]


def test_fills_lie_over_the_plan_and_their_reviews_fit_a_scale(desk, tmp_path):
    order = forecast(HISTORY.encode(), quantity=100_000, **MARKET).request
    job = desk.service.solve(order)
    desk.open(job)
    desk.press("Review fills")
    desk.choose("#review [name=fills]", {"fills.csv": FILLS.replace("Sell", "Buy")})
    desk.press("Review")
    expect(desk("#review .error")).to_be_visible()
    expect(desk(".review")).to_have_count(0)

    desk.choose("#review [name=fills]", {"fills.csv": FILLS})
    desk.choose("#review [name=bars]", {"today.csv": busy_morning("16:00")})
    desk.press("Review")
    shortfall = 1e4 * (1 - 51.3 / order["prices"][0])
    expect(desk(".review")).to_contain_text(f"Implementation shortfall{shortfall:.1f} bps")
    expect(desk(".review")).to_contain_text("Slippage against VWAP")
    desk.drawn()
    on_page = desk.plotted()
    assert on_page["Filled"][:5] == [40_000, 0, 0, 20_000, 0]
    assert (on_page["Fills"][-1], on_page["Fills' price"]) == (40_000, [51.4, 51.1])
    review = Review(**json.loads(desk.downloaded("Save review")))
    expect(desk("#scale")).to_contain_text("from 1 order")
    expect(desk("#use-scale")).to_be_hidden()

    sure = {"expected_bps": 20, "impact_bps": 20, "risk_bps": 2}
    saved = [sure | {"shortfall_bps": 28 + count / 10} for count in range(40)]
    desk.choose("#saved-reviews", {"reviews.jsonl": "\n".join(map(json.dumps, saved))})
    expect(desk("#scale")).to_contain_text("from 41 orders")
    assert desk.faults_of_access() == []
    desk.press("Use this scale")
    desk.start_from_history(step_minutes="130")
    scale = calibrate([review, *saved]).impact_scale
    assert desk.plan()["source"]["impact_scale"] == pytest.approx(scale, abs=0.005)
    desk.press("Forget reviews")
    expect(desk("#scale")).to_be_hidden()

    report = report_html(Request(**order), Result(**job["result"]), review)
    desk.open_report(tmp_path / "report.html", report)
    assert desk.plotted() == on_page
    expect(desk(".review")).to_contain_text(review.verdict)
