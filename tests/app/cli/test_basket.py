import csv
import json
from pathlib import Path

from blocksale import forecast_basket, solve_basket
from blocksale.simulation import simulate_list

LIST, BARS = simulate_list()


def test_it_leads_with_the_figures_and_writes_all_trades(command):
    line = "basket list bars --urgency medium --csv all.csv --orders orders.csv --save-request b"
    outcome = command(line, list=LIST, bars=BARS)
    basket = forecast_basket(LIST.encode(), BARS.encode()).request | {"urgency": "medium"}
    result = solve_basket(basket)
    lines = outcome.stdout.splitlines()
    assert [line[:15].strip() for line in lines[1:4]] == ["This plan", "Separate plans", "VWAP"]
    assert lines[1].split()[2:4] == [f"{result.shortfall_bps:.2f}", f"{result.risk_bps:.2f}"]
    assert f"{result.net_exposure[3]:,.0f}" in next(line for line in lines if "10:30  " in line)
    assert [line.split()[0] for line in lines[-7:-4]] == ["DUNE", "ACME", "ELMS"]
    assert "one currency" in outcome.stderr
    shares = [x for order in result.orders for x in order.schedule]
    for name, expected in (("all.csv", shares), ("orders.csv", [x for x in shares if x])):
        rows = csv.DictReader(Path(name).read_text("utf-8-sig").splitlines())
        assert sorted(int(row["shares"]) for row in rows) == sorted(expected)
    assert json.loads(command("solve b --json").stdout)["lower_bound"] == result.lower_bound
    assert "--now is not for a saved basket" in command("solve b --now 12:00").stderr


def test_a_flag_goes_to_each_order_whose_row_does_not_set_it(command):
    listed = "Ticker,Qty,Lot size\nACME,-50000,1000\nDUNE,40000,\n"
    flags = "--lot-size 100 --blackout 12:00-13:00 --end 3pm --gap 1e-6 --save-request -"
    basket = json.loads(command(f"basket list bars {flags}", list=listed, bars=BARS).stdout)
    assert basket["options"] == {"gap": 1e-6}
    terms = [(o["lot_size"], o["blackouts"], len(o["prices"])) for o in basket["orders"]]
    assert terms == [(1000, ["12:00-13:00"], 22), (100, ["12:00-13:00"], 22)]


def test_a_refusal_names_every_security_and_the_flag(command):
    outcome = command("basket list bars --max-participation 9%", list=LIST, bars=BARS)
    assert [line.removeprefix("Error: ")[:4] for line in outcome.stderr.splitlines()] == [
        "DUNE",
        "ELMS",
    ]
    assert "ELMS and FIRN: --lot-size: " in command("basket list bars --lot-size 0").stderr
    assert "set --side" in command("basket list bars", list="Ticker,Qty\nACME,5").stderr


def test_the_service_forecasts_and_solves_the_same_list(command, service):
    files = [("orders", LIST), ("histories", ("bars.csv", BARS))]
    reply = service.client.post("/v1/basket-forecasts?horizon_days=2", files=files).json()
    assert reply["request"] == forecast_basket(LIST.encode(), BARS.encode(), horizon_days=2).request
    assert reply["securities"][0]["file"] == "bars.csv"
    refused = service.client.post("/v1/basket-forecasts", files=files[:1])
    assert refused.status_code == 422
    assert "ACME, BRIO, CORA, DUNE, ELMS and FIRN: No history" in refused.json()["detail"]

    line = "basket list bars --urgency high --json"
    here = json.loads(command(line, list=LIST, bars=BARS).stdout)
    there = json.loads(command(f"{line} --url {service.url}").stdout)
    assert there["orders"] == here["orders"]
