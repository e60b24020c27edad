"""From a file and the form to a request."""

import pytest
from playwright.sync_api import expect

from blocksale import forecast
from tests.app.page.desk import BARS, HISTORY

LOWS_THIRD = "Time,Open,Low,Close\n09:30,10,9,11\n09:31,11,10,12\n"
TWO_STOCKS = (
    "Date,Ticker,Close\n2025-03-03,AA,10\n2025-03-03,BB,70\n2025-03-04,AA,11\n2025-03-04,BB,71\n"
)


def test_one_click_plans_the_example_from_past_bars(desk):
    request = desk.plan("Example")
    expected = forecast(HISTORY.encode(), quantity=500_000, timezone="America/New_York")

    assert (expected.request | {"urgency": "medium"}).items() <= request.items()
    expect(desk("#verdict")).to_have_text("Proved optimal")
    assert desk.rows("#preview")[0] == HISTORY.splitlines()[1].split(",")
    volume = desk.control("daily_volume").get_attribute("placeholder")
    assert volume == f"{expected.daily_volume:,.0f}"
    expect(desk(".zone")).to_contain_text("America/New York (UTC")
    for note in expected.notes:
        expect(desk(".inputs")).to_contain_text(note)


def test_daily_bars_give_a_step_a_day_and_warnings_stand_above_the_plot(desk):
    days = [day for day in range(3, 29) if (day - 3) % 7 < 5]
    rows = [f"2025-03-{day:02},{100 + day % 3},1000" for day in days]
    desk.upload("\n".join(["Date,Close,Volume", *rows]))
    desk.fill(quantity="2k", horizon_days="3", blackouts="2025-04-01", min_done="60% by 2025-03-31")
    request = desk.plan()
    assert (request["max_per_step"][1], request["min_done"]) == (0, [1200, None, None])
    assert desk.ticks() == ["Mon 31 Mar2025", "Tue 1 Apr", "Wed 2 Apr"]
    expect(desk(".notes")).to_contain_text("beyond the impact model's range")


def test_the_order_and_changed_assumptions_reach_the_request(desk):
    desk.start_from_history(side="buy", quantity="0.25m", start="10:00", end="13:00", price="40")
    desk.fill(urgency="high", max_participation="30%", daily_volume="8m", step_minutes="30")
    desk.fill(half_spread_bps="1.5", fee_per_trade="5", lot_size="100", min_trade="1k")
    desk.fill(blackouts="12:00-12:30", min_done="50% by 11:30", max_done="60k by 10:30")
    desk.fill({"temporary_impact.bps": "9", "label": "mine"})
    request = desk.plan()

    window = {"start": "10:00", "end": "13:00", "step_minutes": 30}
    market = forecast(HISTORY.encode(), quantity=250_000, price=40, daily_volume=8e6, **window)
    assert request == market.request | {
        "side": "buy",
        "urgency": "high",
        "max_participation": 0.3,
        "half_spread_bps": 1.5,
        "fee_per_trade": 5,
        "lot_size": 100,
        "min_trade": 1000,
        "max_per_step": [10**12] * 4 + [0, 10**12],
        "min_done": [None, None, 125_000, None, None, None],
        "max_done": [60_000, None, None, None, None, None],
        "temporary_impact": market.request["temporary_impact"] | {"bps": 9},
        "method": "certified",
        "options": {},
        "label": "mine",
    }
    expect(desk("summary").filter(has_text="Milestones")).to_have_attribute("data-set", "2 set")
    expect(desk(".inputs")).to_contain_text("Blackouts12:00\N{EN DASH}12:30")
    expect(desk(".inputs")).to_contain_text("at least 125,000 by 11:30, at most 60,000 by 10:30")


def test_pasted_prices_go_to_the_papers_methods(desk):
    desk.fill(start_from="prices")
    desk("#pasted").fill("100\n101\n102\n103\n104")
    desk.fill(quantity="1e3", impact_bps="12.5", penalty="table", method="ts1", end="3")
    desk.fill({"penalty.points": "0,0\n1,500\t0.25\n2k, 0.5", "options.time_limit": "30"})
    desk.fill(min_per_step="20", max_per_step="900", blackouts="1-2")
    assert desk.plan() == {
        "side": "sell",
        "prices": [100, 101, 102, 103],
        "quantity": 1000,
        "impact_bps": 12.5,
        "penalty": {"kind": "table", "points": [[0, 0], [1500, 0.25], [2000, 0.5]]},
        "min_per_step": [20, 0, 0, 20],
        "max_per_step": [900, 0, 0, 900],
        "method": "ts1",
        "options": {"time_limit": 30},
        "label": "Sell 1,000 · pasted text",
    }


def test_a_daily_window_keeps_the_risk_of_the_hours_left_out(desk):
    rows = [f"2025-03-0{day} {hour}:00,100" for day in (3, 4) for hour in (10, 11, 12, 13)]
    desk.start_from_prices("\n".join(["Time,Close", *rows]), quantity="100", volatility_bps="3")
    desk.fill({"start": "11:00", "end": "13:00", "options.frontier": "0"}, blackouts="12:10-12:20")
    request = desk.plan()
    assert [stamp[8:13] for stamp in request["timestamps"]] == ["03T11", "03T12", "04T11", "04T12"]
    assert request["volatility_bps"] == pytest.approx([3, 27**0.5, 3, 3])
    assert request["max_per_step"] == [10**12, 0, 10**12, 0]


def test_choices_for_one_file_do_not_carry_over_to_the_next(desk):
    desk.start_from_prices(LOWS_THIRD, quantity="10", impact_bps="7")
    desk.control("price_column").select_option(label="Low")
    assert desk.plan()["prices"] == [9, 10]

    desk.upload(LOWS_THIRD, "next.csv")
    expect(desk("[name=price_column] option:checked")).to_have_text("auto: Close")
    request = desk.plan()
    assert (request["prices"], request["impact_bps"]) == ([11, 12], 100)

    desk.upload(TWO_STOCKS, "two.csv")
    expect(desk.error_beside("security")).to_contain_text("BB")
    desk.fill(impact_bps="7")
    desk.control("security").select_option("BB")
    request = desk.plan()
    assert (request["prices"], request["impact_bps"]) == ([70, 71], 100)
    desk.upload(LOWS_THIRD, "last.csv")
    assert desk.plan()["prices"] == [11, 12]
    expect(desk.control("security")).to_be_hidden()


def test_each_error_stands_beside_its_field(desk):
    desk.press("Plan")
    expect(desk(".source + .error")).to_contain_text("Choose a file")
    desk.start_from_prices(BARS, quantity="450")
    for values, name, words in [
        ({"max_per_step": "100"}, "quantity", "at most 300 shares"),
        ({"lot_size": "1.000"}, "lot_size", "whole shares"),
        ({"impact_bps": "1,5"}, "impact_bps", "Write a number"),
        ({"max_participation": "120"}, "max_participation", "up to 100"),
        (
            {"blackouts": "12:00-12:30"},
            "blackouts",
            "outside the plan, which runs 09:30\N{EN DASH}09:33",
        ),
        ({"blackouts": "09:32-09:31"}, "blackouts", "a later end"),
        ({"min_done": "half by noon"}, "min_done", "24-hour clock"),
        ({"start": "11:00"}, "start", "outside the plan"),
        ({"options.time_limit": "0"}, "options.time_limit", "greater than 0"),
    ]:
        desk.fill(values)
        desk.press("Plan")
        expect(desk.error_beside(name)).to_contain_text(words)
        expect(desk.control(name)).to_be_focused()
        desk.fill(dict.fromkeys(values, ""))
    expect(desk("#job")).to_be_hidden()


def test_shares_are_read_as_typed_or_refused(desk):
    texts = {"500k": 500_000, "1.1K": 1100, "2.5 m": 2_500_000, "1,250,000": 1_250_000, "1e3": 1000}
    texts |= dict.fromkeys(["1.000", "1,00", "12,3456", "0.5", "-5", "5 0", "k", "1,5k"])
    read = """async (texts) => {
      const { shares } = await import("./page/order/spelling.js");
      return texts.map((text) => { try { return shares(text); } catch { return null; } });
    }"""
    assert desk.tab.evaluate(read, list(texts)) == list(texts.values())
