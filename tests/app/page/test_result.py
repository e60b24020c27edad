"""The result's figures, trades, frontier and plots."""

import csv
import itertools
import json
import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from blocksale import simulate_prices
from tests.app.page.desk import BARS


def shares_in(rows):
    return [int(row[1].replace(",", "")) for row in rows]


def test_it_leads_with_cost_and_risk_and_lists_the_trades(desk):
    desk.start_from_history(half_spread_bps="1", horizon_days="2", urgency="low")
    request = desk.plan()
    result = desk.result
    worth = request["prices"][0] * request["quantity"]

    def figure(amount):
        return f"{1e4 * amount / worth:.1f} bps{amount:,.0f}"

    outcomes = [result, result["benchmarks"]["uniform"], result["benchmarks"]["vwap"]]
    assert [row[:3] for row in desk.rows(".comparison")] == [
        [name, figure(worth - each["proceeds"]), figure(each["risk"])]
        for name, each in zip(("This plan", "TWAP", "VWAP"), outcomes, strict=True)
    ]
    assert dict(desk.rows(".parts")) == {
        "Permanent impact": figure(result["costs"]["permanent"]),
        "Temporary impact": figure(result["costs"]["temporary"]),
        "Spread": figure(result["costs"]["spread"]),
    }
    expect(desk(".inputs")).to_contain_text("Sourcehistory.csv")

    schedule = result["schedule"]
    assert shares_in(desk.rows(".trades")) == [shares for shares in schedule if shares]
    for period, steps in [("By 15 minutes", 3), ("By day", 78)]:
        desk.tab.get_by_label("Sum the trades").select_option(period)
        sums = [sum(schedule[first : first + steps]) for first in range(0, 156, steps)]
        assert shares_in(desk.rows(".trades")) == [shares for shares in sums if shares]

    for button in ("Schedule CSV", "Orders CSV"):
        rows = csv.DictReader(desk.downloaded(button).splitlines())
        listed = [shares for shares in schedule if shares or button == "Schedule CSV"]
        assert [int(row["shares"]) for row in rows] == listed


def test_a_result_is_out_of_date_once_the_form_differs(desk):
    desk.start_from_prices(quantity="1,200")
    desk.plan()

    def expect_current(is_current):
        expect(desk("#verdict")).to_have_text("Proved optimal" if is_current else "Out of date")
        expect(desk("#download")).to_be_visible(visible=is_current)

    expect_current(True)
    desk.control("quantity").fill("1,300")
    expect_current(False)
    desk.control("quantity").fill("1,200")
    expect_current(True)
    desk.upload("no prices here", "refused.csv")
    expect(desk("#order .error")).to_be_visible()
    expect_current(False)
    desk.press("Restore its inputs")
    expect_current(True)
    expect(desk("#source-name")).to_have_text("bars.csv")


def test_a_click_on_the_frontier_picks_that_schedule(desk):
    desk.start_from_history(step_minutes="30")
    desk.fill({"options.frontier": "5"})
    desk.plan()
    frontier = desk.result["frontier"]
    expect(desk(".plot.frontier .textpoint")).to_have_text(["This plan", "TWAP", "VWAP"])
    assert desk.plotted("frontier", "x")["Frontier"] == [point["risk_bps"] for point in frontier]

    point = desk(".plot.frontier .trace").first.locator(".point").last
    request = desk.submit(lambda: point.click(force=True))
    desk.drawn()
    assert request["risk_aversion"] == frontier[-1]["risk_aversion"]
    assert [shares or 0 for shares in desk.plotted()["Trades"]] == pytest.approx(
        frontier[-1]["schedule"], abs=50
    )
    expect(desk("#verdict")).to_have_text("Proved optimal")
    assert float(desk.control("risk_aversion").input_value()) == request["risk_aversion"]


def test_ticks_are_round_at_every_zoom_and_nights_take_no_room(desk):
    minutes = [divmod(minute, 60) for minute in range(571, 960)]  # from 09:31
    stamps = [f"2025-03-{day}T{h:02}:{m:02}:00-05:00" for day in ("07", "10") for h, m in minutes]
    order = {"prices": [100 + step % 7 for step in range(778)], "quantity": 778, "impact_bps": 5}
    desk.open(desk.service.solve(order | {"timestamps": stamps, "method": "twap"}))

    bars = desk.plotted(axis="x")["Trades"]
    assert len({after - before for before, after in itertools.pairwise(bars)}) == 1
    assert desk(".plot.over-time").evaluate("plot => plot.data.every((trace) => !trace.xaxis)")
    assert {"10:00Fri 7 Mar", "10:00Mon 10 Mar"} <= set(desk.ticks())
    for stride in (60, 30, 10, 5, 5, 2, 1):
        desk.press("Zoom in")
        assert len(desk.ticks()) >= 3
        assert all(int(tick[3:5]) % stride == 0 for tick in desk.ticks())
        assert "Mar" in desk.ticks()[0]
        expect(desk(".zone")).to_have_text("Times in UTC\N{MINUS SIGN}05:00")

    desk.press("All")
    box = desk(".plot.over-time .nsewdrag").first.bounding_box()
    desk.tab.mouse.move(box["x"] + box["width"] * 147 / 778, box["y"] + 20)
    desk.tab.mouse.down()
    desk.tab.mouse.move(box["x"] + box["width"] * 171 / 778, box["y"] + 20, steps=2)
    desk.tab.mouse.up()
    ticks = ["12:00Fri 7 Mar", "12:05", "12:10", "12:15", "12:20"]
    expect(desk(".plot.over-time .xtick text")).to_have_text(ticks)


def test_caps_show_only_where_they_matter_and_never_set_the_scale(desk):
    order = {"prices": [100] * 4, "quantity": 400, "impact_bps": 5, "method": "twap"}
    desk.open(desk.service.solve(order | {"max_per_step": [100, 90_000, 0, 90_000]}))
    assert desk.plotted()["Cap"][::2][:2] == [100, 0]
    top = desk(".plot.over-time").evaluate("plot => plot.layout.yaxis2.range[1]")
    assert 150 < top < 200
    expect(desk(".legend")).to_contain_text("No trading")

    desk.open(desk.service.solve(order | {"max_per_step": [130, 900, 900, 900], "label": "loose"}))
    expect(desk("#title")).to_have_text("loose")
    desk.drawn()
    assert "Cap" not in desk.plotted()


def test_a_pasted_day_of_seconds_leaves_the_page_light(desk):
    prices = "\n".join(map(str, simulate_prices(23_400)))
    desk.fill(start_from="prices", quantity="1m", method="twap")
    desk.tab.context.grant_permissions(["clipboard-write"])
    desk.tab.evaluate("text => navigator.clipboard.writeText(text)", prices)
    desk("#pasted").press("ControlOrMeta+v")
    assert len(desk.plan()["prices"]) == 23_400

    assert desk("*").count() < 4000
    expect(desk("#pasted")).to_be_empty()
    desk.press("Show more")
    assert shares_in(desk.rows(".trades")) == desk.result["schedule"][:400]
    desk(".frame").press("End")
    expect(desk(".reading")).to_contain_text("Step 23399")


def test_users_text_stays_text_on_the_page_in_plots_and_in_the_curl_command(desk):
    label = "<b id=made>it's $(exit) `x`</b>"
    desk.fill(start_from="prices", quantity="10", label=label)
    desk.upload(BARS.replace("Schluss", "<i id=made>Close</i>"), "<u id=made>.csv")
    desk.control("price_column").select_option(label="<i id=made>Close</i>")
    desk.plan()
    expect(desk("#title")).to_have_text(label)
    expect(desk("#jobs")).to_contain_text(label)
    expect(desk("#made")).to_have_count(0)
    desk("#curl-box summary").click()
    expect(desk("#curl")).to_have_value(re.compile("wait=30"))
    command = desk("#curl").input_value()

    stamps = ["<b>a</b>", "&amp;"]
    desk.open(desk.service.solve({"prices": [3, 4], "quantity": 10, "timestamps": stamps}))
    expect(desk(".plot.over-time .xtick text")).to_have_text(stamps)

    if not shutil.which("curl"):
        pytest.skip("There is no curl on the PATH")
    job = json.loads(subprocess.check_output(["sh", "-c", command], timeout=90))
    assert job["label"] == label
