"""From a file and the form to a request."""

import re

import numpy as np
from playwright.sync_api import expect

from blocksale import forecast
from blocksale.schema.wording import reworded
from tests.app.page.desk import BARS, HISTORY
from tests.clock_cases import CASES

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
    expect(desk(".inputs li")).to_have_count(len(expected.notes))


def test_daily_bars_give_a_step_a_day_and_warnings_stand_above_the_plot(desk):
    days = [day for day in range(3, 29) if (day - 3) % 7 < 5]
    rows = [f"2025-03-{day:02},{100 + day % 3},1000" for day in days]
    desk.upload("\n".join(["Date,Close,Volume", *rows]))
    desk.fill(
        quantity="2k",
        horizon_days="3",
        impact_model="linear",
        blackouts="2025-04-01",
        at_least="60% by 2025-03-31",
    )
    desk.plan()
    first, second, _ = desk.result["schedule"]
    assert (first >= 1200, second) == (True, 0)
    assert desk.ticks() == ["Mon 31 Mar2025", "Tue 1 Apr", "Wed 2 Apr"]
    expect(desk("#result .notes")).to_contain_text("extrapolation")


def test_the_order_and_changed_assumptions_reach_the_request(desk):
    desk.start_from_history(side="buy", quantity="0.25m", window="10am-13:00", price="40")
    desk.fill(urgency="high", max_participation="30%", daily_volume="8m", step_minutes="30")
    desk.fill(half_spread_bps="1.5", fee_per_trade="5", lot_size="100", min_trade="1k")
    desk.fill(blackouts="12:00-12:30", at_least="50% by 11:30", at_most="60,000 by 10:30")
    desk.fill({"temporary_impact.bps": "9", "label": "mine"})
    request = desk.plan()

    window = {"start": "10:00", "end": "13:00", "step_minutes": 30, "impact_model": "auto"}
    market = forecast(HISTORY.encode(), quantity=250_000, price=40, daily_volume=8e6, **window)
    assert set(request.pop("source")["notes"]) >= set(market.request.pop("source")["notes"])
    assert request == market.request | {
        "side": "buy",
        "urgency": "high",
        "max_participation": 0.3,
        "half_spread_bps": 1.5,
        "fee_per_trade": 5,
        "lot_size": 100,
        "min_trade": 1000,
        "blackouts": ["12:00-12:30"],
        "milestones": [{"by": "11:30", "at_least": "50%"}, {"by": "10:30", "at_most": "60,000"}],
        "temporary_impact": market.request["temporary_impact"] | {"bps": 9},
        "method": "certified",
        "label": "mine",
    }
    expect(desk("summary").filter(has_text="Milestones")).to_have_attribute("data-set", "2 set")
    expect(desk(".inputs")).to_contain_text("Blackouts12:00-12:30")
    expect(desk(".inputs")).to_contain_text("at least 50% by 11:30, at most 60,000 by 10:30")


def test_pasted_prices_go_to_the_papers_methods(desk):
    desk.fill(start_from="prices")
    desk("#pasted").fill("100\n101\n102\n103\n104")
    desk.fill(quantity="1e3", impact_bps="12.5", penalty="table", method="ts1", window="0-3")
    desk.fill({"penalty.points": "0,0\n1,500\t0.25\n2k, 0.5", "options.time_limit": "30"})
    desk.fill(min_per_step="20", max_per_step="900", blackouts="1-2")
    assert desk.plan() == {
        "side": "sell",
        "prices": [100, 101, 102, 103, 104],
        "quantity": 1000,
        "impact_bps": 12.5,
        "penalty": {"kind": "table", "points": [[0, 0], [1500, 0.25], [2000, 0.5]]},
        "min_per_step": 20,
        "max_per_step": 900,
        "window": "0-3",
        "blackouts": ["1-2"],
        "method": "ts1",
        "options": {"time_limit": 30},
        "label": "Sell 1,000 · pasted text",
    }


def test_the_form_gives_the_schedules_of_the_table_of_clock_cases(desk):
    """The page's own way to a request, with no job and no plot for each case."""
    request_for = """async (source) => {
      const { requestFor } = await import("./page/order/market.js");
      const { state } = await import("./page/state.js");
      return requestFor({ source, values: state.values });
    }"""
    for order, terms, schedule in CASES:
        typed = {"window": terms.get("window", ""), "at_least": "", "at_most": ""}
        typed["blackouts"] = ", ".join(terms.get("blackouts", ()))
        for milestone in terms.get("milestones", ()):
            (kind,) = milestone.keys() - {"by"}
            typed[kind] = f"{milestone[kind]} by {milestone['by']}"
        desk.fill(typed, quantity="1,001", urgency="none")
        request = desk.tab.evaluate(request_for, {"request": order})
        assert desk.service.solve(request)["result"]["schedule"] == schedule, terms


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
        ({"lot_size": "1.000"}, "lot_size", "For thousands, write 1k"),
        ({"impact_bps": "1,5"}, "impact_bps", "Cannot read '1,5'"),
        ({"max_participation": "120"}, "max_participation", "up to 100"),
        ({"blackouts": "09:30-09:31, 12:00-12:30"}, "blackouts", "which run from 09:30 to 09:33"),
        ({"at_most": "half by tea"}, "at_most", "half by noon"),
        ({"window": "11:00-"}, "window", "none of the steps"),
        ({"options.time_limit": "0"}, "options.time_limit", "greater than 0"),
    ]:
        desk.fill(values)
        desk.press("Plan")
        expect(desk.error_beside(name)).to_contain_text(words)
        expect(desk.control(name)).to_be_focused()
        desk.fill(dict.fromkeys(values, ""))
    expect(desk("#job")).to_be_hidden()


def test_a_message_names_the_label_and_leads_to_its_field(desk):
    desk.start_from_history(quantity="20m", step_minutes="60")
    refusal = desk.error_beside("quantity")
    expect(refusal).to_contain_text("set “Days to trade”")
    expect(refusal).not_to_contain_text("_")
    refusal.get_by_role("button", name="Shares in a unit of volume").click()
    expect(desk.control("volume_unit")).to_be_focused()

    messages = [
        "set date, or the date",
        "'lot_size' lot_size[3] x-lot_size lot_size.",
        "options.gap",
    ]
    messages += ["Change day_first to true or false", 'it\'s "set price" or options.frontier']
    labels = {"date": "“First day”", "lot_size": "“Lot size”", "day_first": "“Order of dates”"}
    labels["options.frontier"] = "“Frontier points”"
    worded = """async (messages) => {
      const { worded } = await import("./page/errors.js");
      return messages.map((each) => worded(each).map((node) => node.textContent ?? node).join(""));
    }"""
    assert desk.tab.evaluate(worded, messages) == [reworded(each, labels) for each in messages]


def test_a_size_may_be_a_part_of_the_day_or_a_value_on_an_exchanges_hours(desk):
    desk.start_from_history(quantity="8%", step_minutes="30", exchange="NYSE", date="2025-07-03")
    expected = forecast(HISTORY.encode(), quantity="8%", exchange="NYSE")
    assert desk.plan()["quantity"] == expected.request["quantity"]
    expect(desk(".inputs")).to_contain_text("Thu 3 Jul 2025, 09:30\N{EN DASH}13:00")

    desk.fill(quantity="", value="5m", exchange="Atlantis")
    expect(desk.error_beside("exchange")).to_be_visible()
    desk.fill(exchange="")
    shares = f"{int(5e6 / expected.price):,}"
    expect(desk.control("quantity")).to_have_attribute("placeholder", shares)


def test_a_forecasts_question_about_the_clock_is_answered_in_the_form(desk):
    in_london = re.sub(r" (\d\d)(:\d\d)-04:00", lambda at: f" {int(at[1]) + 5}{at[2]}", HISTORY)
    desk.upload(in_london)
    desk.fill(quantity="5k", exchange="NYSE")
    desk("#order").get_by_role("button", name="File's time zone").first.click()
    expect(desk.control("file_timezone")).to_be_focused()
    desk.tab.keyboard.insert_text("Europe/London")
    expect(desk.control("window")).to_have_attribute("placeholder", "09:30-16:00")
    expect(desk("#source-warnings li, #order .error")).to_have_count(0)


def test_a_year_of_minute_bars_uploads_and_a_larger_file_gets_advice_for_a_history(desk, tmp_path):
    days = np.busday_offset("2024-01-02", np.arange(250))
    times = (days[:, None] + np.arange(240, 1200).astype("m8[m]")).ravel().astype(str)
    prices = (100 + np.random.default_rng(0).normal(0, 0.02, times.size).cumsum()).round(4)
    volumes = np.tile(np.repeat([10, 9000, 10], [330, 390, 240]), 250) + np.arange(times.size) % 7
    rows = map("{0},{1},{1},{1},{1},{2}\n".format, times, prices, volumes)
    year = tmp_path / "year.csv"
    year.write_text("Time,Open,High,Low,Close,Volume\n" + "".join(rows))
    assert year.stat().st_size > 13e6
    desk("#file").set_input_files(year)
    expect(desk("#source-summary")).to_contain_text("From 20 days of bars")

    year.write_bytes(year.read_bytes() * 2)
    desk("#file").set_input_files(year)
    expect(desk("#order .error")).to_contain_text("keep only the days")
