"""Links, the list of jobs, re-planning, keys and outages."""

import json
import re
from pathlib import Path

import pytest
import redis
from playwright.sync_api import expect

from blocksale import Request, forecast
from tests.app.page.desk import HISTORY, Desk
from tests.samples import SMALL, long_job

FORMAT_1 = Path(__file__).parents[2] / "worker" / "format_1.json"


def start_long_job(desk, **values):
    desk.start_from_prices("100\n" * 3000, quantity="1e11", method="ils", **values)
    desk.submit(lambda: desk.press("Plan"))
    expect(desk("#status")).to_contain_text("Best so far")


def test_a_running_job_replaces_the_last_result_and_survives_a_reload(desk):
    desk.open(desk.service.solve(SMALL))
    start_long_job(desk)
    try:
        expect(desk("#result")).to_be_empty()
        expect(desk("#download")).to_be_hidden()
        desk.tab.reload()
        expect(desk("#title")).to_have_text("Sell 100,000,000,000 · bars.csv")
        expect(desk("#status")).to_contain_text("Best so far")
        expect(desk.control("quantity")).to_have_value("1e11")
        expect(desk("#source-summary")).to_contain_text("3,000 steps")
        desk.press("Cancel")
        expect(desk("#verdict")).to_contain_text("Cancelled: within")
        desk.drawn()
        assert desk.plotted()["This plan"][0] == 10**11
    finally:
        desk.service.client.post(f"/v1/jobs/{desk.job_id}/cancel")


def test_back_and_the_list_reopen_jobs_which_can_be_compared_and_cancelled(desk):
    desk.start_from_prices(quantity="1200", label="first of two")
    desk.plan()
    first = desk.result["schedule"]
    desk.fill(quantity="2400", label="second of two")
    desk.plan()

    desk.tab.go_back()
    expect(desk("#title")).to_have_text("first of two")
    expect(desk.control("quantity")).to_have_value("1200")
    expect(desk("#verdict")).to_have_text("Proved optimal")

    running = desk.service.submit(long_job(60) | {"label": "from a desk tool"})
    desk.tab.get_by_role("link", name="second of two").click()
    expect(desk.control("quantity")).to_have_value("2400")
    desk.press("Cancel from a desk tool")
    desk.service.job_when(running, status="cancelled")

    desk.tab.get_by_label("Compare first of two").check()
    expect(desk(".legend")).to_contain_text("first of two")
    desk.tab.reload()
    expect(desk(".comparison")).to_contain_text("first of two")
    desk.drawn()
    assert desk.plotted()["first of two"] == [sum(first[step:]) for step in range(4)]

    desk.tab.goto(f"{desk.service.url}/#job={'0' * 32}")
    expect(desk("#status")).to_contain_text("no such job")


@pytest.mark.parametrize(
    "terms",
    [
        {
            "timestamps": [f"2025-03-0{day}T{hour}:00:00Z" for day in (3, 4) for hour in (10, 11)],
            "side": "buy",
            "max_per_step": [700, 0, 700, 700],
            "min_per_step": [10, 0, 10, 10],
            "min_done": [None, 100, 500, None],
            "max_done": [600, None, None, None],
            "max_participation": 0.07,
            "volatility_bps": [1, 2, 3, 4],
            "risk_aversion": 1.5e-7,
            "half_spread_bps": [1, 2, 1, 2],
            "temporary_impact": {"bps": 3, "shares": 100},
            "options": {"gap": 1e-6, "time_limit": 20, "frontier": 2},
        },
        {
            "timestamps": ["2025-03-06", "2025-03-07", "2025-03-10", "2025-03-11"],
            "max_per_step": [900, 0, 0, 800],
            "min_done": [300, None, None, None],
            "already_sold": 50,
            "lot_size": 10,
            "volatility_bps": 80,
            "window": "-2025-03-11",
            "blackouts": ["2025-03-07", "2025-03-10"],
            "milestones": [{"by": "2025-03-06", "at_least": "35%"}],
        },
    ],
    ids=["hours", "days"],
)
def test_a_job_from_the_api_fills_the_form_with_all_its_terms(desk, terms):
    order = {"prices": [10, 11, 12, 11], "volumes": [9e3] * 4, "quantity": 1000, "impact_bps": 9}
    order |= terms | {"label": "by API"}
    desk.open(desk.service.solve(order))
    expect(desk("#verdict")).to_have_text("Proved optimal")
    assert Request(**desk.plan()) == Request(**order)


def test_a_shared_link_keeps_the_forecast_and_its_meaning(desk):
    market = {"timezone": "America/New_York", "step_minutes": 30}
    made = forecast(HISTORY.encode(), quantity=1_000_000, **market)
    desk.open(desk.service.solve(made.request))
    expect(desk(".zone")).to_contain_text("America/New York")
    expect(desk("#result .notes")).to_contain_text("extrapolation")
    expect(desk(".inputs li")).to_have_count(len(made.notes) - len(made.warnings))

    desk.fill(quantity="2m")
    desk.plan()
    anew = desk.service.solve(forecast(HISTORY.encode(), quantity=2_000_000, **market).request)
    assert desk.result["shortfall_bps"] == pytest.approx(anew["result"]["shortfall_bps"])


def test_a_job_stored_by_version_1_opens(desk):
    ended = json.loads(FORMAT_1.read_text())[0]
    socket = next(desk.service.data_dir.rglob("valkey.sock"))
    with redis.Redis(unix_socket_path=str(socket)) as store:
        store.execute_command(*ended)
    desk.open({"id": ended[1].rpartition(":")[2]})
    expect(desk("#verdict")).to_have_text("Proved optimal")
    assert desk.rows(".comparison")[0][:2] == ["This plan", "61.9 bps31,307"]
    assert desk.plotted()["Trades"] == [20_000, 30_000, None]


def test_it_asks_for_a_key_keeps_it_over_a_reload_and_sits_out_a_restart(tab, lab):
    service = lab.serve({"BLOCKSALE_API_KEYS": "s3cret", "BLOCKSALE_WORKERS": "1"})
    service.wait_until_ready()
    desk = Desk(tab, service)
    tab.goto(f"{service.url}/#job={service.solve(SMALL)['id']}")
    expect(desk("#status")).to_contain_text("needs a key")
    desk.control("key").fill("wrong")
    desk.control("key").blur()
    expect(desk("#status")).to_contain_text("does not know this key")
    desk.control("key").fill("s3cret")
    desk.control("key").blur()
    desk("#curl-box summary").click()
    expect(desk("#curl")).to_have_value(re.compile(r"\$BLOCKSALE_API_KEY"))
    assert "s3cret" not in desk("#curl").input_value() + tab.url

    tab.reload()
    desk.drawn()
    start_long_job(desk)
    service.process.terminate()
    expect(desk("#status")).to_contain_text("An accepted job is safe")
    service.process.wait(60)
    service.start()
    expect(desk("#status")).not_to_contain_text("An accepted job is safe")
    desk.press("Cancel")
    expect(desk("#verdict")).to_contain_text("Cancelled")
