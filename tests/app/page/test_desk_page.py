"""The page at /, in a real browser."""

import csv
import json
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from blocksale import simulate_prices

BARS = "Zeit;Schluss;Volumen\n09:30;100,5;9.000\n09:31;101,25;7.000\n09:32;100,75;8.000\n"


def upload(page, text):
    file = {"name": "bars.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.get_by_label("Or upload").set_input_files(file)


def fill(page, **values):
    for name, value in values.items():
        page.locator(f"#{name}").fill(value)


def solve(page):
    """Press Solve, and give the request that was sent."""
    with page.expect_request("**/v1/jobs") as sent:
        page.get_by_role("button", name="Solve").click()
    expect(page.locator("#status")).to_contain_text("Solved in")
    return sent.value.post_data_json


def plotted(page, plot):
    return dict(page.locator(plot).evaluate("plot => plot.data.map(t => [t.name, t.y])"))


def error_beside(page, control):
    expect(page.locator(control)).to_have_attribute("aria-invalid", "true")
    return page.locator(f".field:has({control})").get_by_role("alert")


def test_from_an_upload_to_plots_and_a_download(page, service):
    upload(page, BARS)
    expect(page.locator("#reading")).to_contain_text("3 steps. Prices are from 'Schluss'")
    fill(page, quantity="1,200", max_participation="7")
    request = solve(page)
    result = service.solve(request)["result"]

    assert (request["quantity"], request["max_participation"]) == (1200, 0.07)
    expect(page.locator("#title")).to_have_text("1,200 shares: proved optimal")
    expect(page.locator("#figures")).to_contain_text(f"{result['lower_bound']:,.2f}")
    expect(page.locator("#figures")).to_contain_text(
        f"VWAP{result['benchmarks']['vwap']['gain_bps']:+.2f} bps"
    )
    assert plotted(page, "#trades") == {
        "Cap": [630, 490, 560],
        "Trade": result["schedule"],
        "Price": [100.5, 101.25, 100.75],
    }
    assert plotted(page, "#left")["TWAP"] == [1200, 800, 400, 0]
    expect(page.locator("#trades .bars .point")).to_have_count(3)

    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    rows = csv.DictReader(download.value.path().read_text().splitlines())
    assert [int(row["shares"]) for row in rows] == result["schedule"]


def test_the_example_solves_by_keyboard_alone(page):
    for _ in range(4):
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#reading")).to_contain_text("390 steps")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#title")).to_have_text("500,000 shares: proved optimal")
    page.keyboard.press("Tab")
    expect(page.locator("#download")).to_be_focused()


def test_every_control_reaches_the_request(page):
    page.select_option("#penalty", "table")
    page.select_option("#method", "ts1")
    fill(page, prices="100\n101\n102\n103", quantity="1e3", impact_bps="12.5", time_limit="30")
    fill(page, points="0,0\n1,500\t0.25\n2000, 0.5", lot_size="10", already_sold="5")
    fill(page, min_per_step="20", max_per_step="900", blackouts="1-2")
    assert solve(page) == {
        "prices": [100, 101, 102, 103],
        "quantity": 1000,
        "impact_bps": 12.5,
        "penalty": {"kind": "table", "points": [[0, 0], [1500, 0.25], [2000, 0.5]]},
        "min_per_step": [20, 0, 0, 20],
        "max_per_step": [900, 0, 0, 900],
        "lot_size": 10,
        "already_sold": 5,
        "method": "ts1",
        "options": {"time_limit": 30},
    }


@pytest.mark.parametrize(
    ("values", "control", "words"),
    [
        ({"max_per_step": "100"}, "#quantity", "at most 300 shares"),
        ({"quantity": "1.000"}, "#quantity", "whole shares"),
        ({"impact_bps": "1,5"}, "#impact_bps", "Write a number"),
        ({"exponent": "7"}, "#exponent", "less than or equal to 3"),
        ({"blackouts": "3"}, "#blackouts", "from 0 to 2"),
        ({"prices": ""}, "#prices", "Paste prices"),
        ({"prices": "17.5,41.2\n17.6,41.1\n17.4,41.3"}, "#price_column", "no header"),
    ],
    ids=str,
)
def test_an_error_stands_beside_its_field(page, values, control, words):
    fill(page, **{"prices": BARS, "quantity": "450"} | values)
    page.get_by_role("button", name="Solve").click()
    expect(error_beside(page, control)).to_contain_text(words)
    expect(page.locator(control)).to_be_focused()
    expect(page.locator("#result")).to_be_hidden()


def test_a_cancel_keeps_the_best_schedule_so_far(page):
    page.select_option("#method", "ils")
    upload(page, "100\n" * 3000)
    fill(page, quantity="1e11")
    page.get_by_role("button", name="Solve").click()
    expect(page.locator("#status")).to_contain_text("Best so far")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#status")).to_contain_text("Cancelled after")
    assert sum(plotted(page, "#trades")["Trade"]) == 10**11


def test_a_pasted_day_of_seconds_leaves_the_page_light(page):
    prices = "\n".join(map(str, simulate_prices(23_400)))
    page.context.grant_permissions(["clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", prices)
    page.locator("#prices").press("ControlOrMeta+v")
    fill(page, quantity="1e6")
    solve(page)
    assert len(plotted(page, "#trades")["Trade"]) == 23_400
    assert page.locator("#result path").count() < 200
    expect(page.locator("#prices")).to_be_empty()


def test_labels_and_file_contents_stay_text_on_the_page_and_in_the_curl_command(page):
    label = "<b id=made>it's $(exit) `x`</b>"
    fill(page, prices="<i id=made>x</i>\n100\n101", quantity="10", label=label)
    solve(page)
    expect(page.locator("#title")).to_contain_text(label)
    expect(page.locator("#reading")).to_contain_text("<i id=made>")
    expect(page.locator("#made")).to_have_count(0)

    if not shutil.which("curl"):
        pytest.skip("There is no curl on the PATH")
    command = page.locator("#curl").input_value()
    job = json.loads(subprocess.check_output(["sh", "-c", command], timeout=90))
    assert (job["status"], job["label"]) == ("succeeded", label)


def test_it_asks_for_a_key_where_one_is_needed_and_sits_out_a_restart(tab, lab):
    service = lab.serve({"BLOCKSALE_API_KEYS": "s3cret"})
    service.wait_until_ready()
    tab.goto(service.url)
    fill(tab, key="wrong", quantity="1e11", time_limit="3")
    upload(tab, "100\n" * 3000)
    tab.select_option("#method", "ils")
    tab.get_by_role("button", name="Solve").click()
    expect(error_beside(tab, "#key")).to_contain_text("does not know this key")

    fill(tab, key="s3cret")
    tab.get_by_role("button", name="Solve").click()
    expect(tab.locator("#status")).to_contain_text("Best so far")
    service.process.terminate()
    expect(tab.locator("#status")).to_contain_text("the service is away")
    service.process.wait(60)
    service.start()
    expect(tab.locator("#status")).to_contain_text("Solved in")
    assert "$BLOCKSALE_API_KEY" in tab.locator("#curl").input_value()
    assert "s3cret" not in tab.locator("#curl").input_value()
