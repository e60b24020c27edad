"""The report file, opened from the disk."""

from playwright.sync_api import expect

from app.report import report_html
from blocksale import Request, Result, forecast
from tests.app.page.desk import HISTORY, Desk


def test_a_report_shows_the_pages_panel_from_one_file(tab, service, tmp_path):
    label = "</script><!-- <b id=made>$plotly é"
    market = forecast(HISTORY.encode(), quantity=2_000_000, step_minutes=30)
    order = market.request | {"urgency": "medium", "label": label, "options": {"frontier": 3}}
    job = service.solve(order)
    report = tmp_path / "report.html"
    report.write_text(report_html(Request(**order), Result(**job["result"])), "utf-8")
    desk = Desk(tab, service)
    desk.open(job)
    on_page = desk.rows(".comparison"), desk.rows(".trades"), desk.plotted()

    loaded = []
    tab.on("request", lambda sent: sent.url.startswith("data:") or loaded.append(sent.url))
    tab.goto(report.as_uri())
    desk.drawn()
    assert (desk.rows(".comparison"), desk.rows(".trades"), desk.plotted()) == on_page
    assert loaded == [report.as_uri()]
    expect(desk("#title")).to_have_text(label)
    expect(desk("#verdict")).to_have_text("Proved optimal")
    expect(desk(".notes")).to_contain_text(market.warnings[0])

    desk(".frontier summary").click()
    desk.press("Pick Plan 3")
    desk.drawn()
    assert desk.plotted()["Picked"][1] == 2_000_000 - job["result"]["frontier"][2]["schedule"][0]
