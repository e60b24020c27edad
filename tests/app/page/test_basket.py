"""A list and its histories, as a basket."""

import csv

import pytest
from playwright.sync_api import expect

from app.report import report_html
from blocksale import Basket, BasketResult
from blocksale.simulation import simulate_list
from tests.samples import long_basket


def test_a_list_and_its_histories_give_a_basket_that_a_link_and_a_report_keep(desk, tmp_path):
    orders, bars = simulate_list()
    heading, *rows = bars.splitlines()
    names = [row.split(",")[0] for row in orders.splitlines()[1:]]
    files = {
        f"{name}.csv": "\n".join([heading, *(row for row in rows if row.startswith(f"{name},"))])
        for name in names
    }
    desk.fill(start_from="list", step_minutes="30", lot_size="100", blackouts="12:00-12:30")
    desk.upload(orders.replace("Side", "Note").replace("Buy", "x").replace("Sell", "y"), "list.csv")
    desk.choose("#histories", files)
    expect(desk.error_beside("list_side")).to_contain_text("set “Side”")
    desk.choose("#file", {"list.csv": orders})
    desk.choose("#histories", dict(list(files.items())[1:]))
    expect(desk("#order .error")).to_contain_text(names[0])
    desk.choose("#histories", files)
    request = desk.plan()
    result = desk.result
    assert [(each["lot_size"], each["blackouts"]) for each in request["orders"]] == [
        (100, ["12:00-12:30"])
    ] * len(names)

    outcomes = {"This plan": result} | {
        "Separate": result["benchmarks"]["separate"],
        "VWAP": result["benchmarks"]["vwap"],
    }
    exposures = desk.plotted()
    for row, (name, outcome) in zip(desk.rows(".comparison"), outcomes.items(), strict=True):
        assert row[0] == name
        assert row[1].startswith(f"{outcome['shortfall_bps']:.1f} bps")
        assert row[2].startswith(f"{outcome['risk_bps']:.1f} bps")
        assert exposures[name][1:] == pytest.approx(outcome["net_exposure"])
    by_cost = sorted(result["orders"], key=lambda order: -sum(order["costs"].values()))
    assert [row[0] for row in desk.rows(".orders")] == [order["security"] for order in by_cost]
    desk.press(by_cost[-1]["security"])
    trades = [f"{shares:,}" for shares in by_cost[-1]["schedule"] if shares]
    assert [row[1] for row in desk.rows(".own .trades")] == trades
    listed = list(csv.DictReader(desk.downloaded("Orders CSV").splitlines()))
    assert {row["security"] for row in listed} == set(names)
    assert desk.faults_of_access() == []

    on_page = desk.rows(".comparison"), desk.rows(".orders")
    job = {"id": desk.job_id}
    report = report_html(Basket(**request), BasketResult(**result))
    desk.open_report(tmp_path / "report.html", report)
    assert (desk.rows(".comparison"), desk.rows(".orders")) == on_page

    desk.open(job)
    assert (desk.rows(".comparison"), desk.rows(".orders")) == on_page
    expect(desk("#jobs [aria-current]")).to_contain_text("list.csv")
    desk.fill(urgency="high")
    desk.plan()
    assert desk.result["risk"] < result["risk"]


def test_a_running_basket_shows_its_progress_and_is_cancelled(desk):
    basket = desk.service.submit(long_basket(60))
    desk.tab.goto(f"{desk.service.url}/#job={basket}")
    try:
        expect(desk("#status")).to_contain_text("Best so far")
        desk.press("Cancel")
        expect(desk("#verdict")).to_contain_text("Cancelled: within")
    finally:
        desk.service.client.post(f"/v1/baskets/{basket}/cancel")
