"""Reviews of fills against an order of four steps, with a break for lunch."""

import math
import random
from datetime import datetime, timedelta
from pathlib import Path

import pytest
from pydantic import ValidationError

from blocksale import PriceFileError, evaluate, forecast, review, solve
from tests.blocksale.files.writers import as_csv

SHARED = Path(__file__).resolve().parents[4] / "shared" / "fills"
HOURS = ["10:00", "11:00", "13:00", "14:00"]
ORDER = {
    "quantity": 1_000,
    "timestamps": [f"2025-05-19T{hour}-04:00" for hour in HOURS],
    "prices": [50.0] * 4,
    "impact_bps": 20,
    "penalty": {"kind": "power", "exponent": 1},
    "temporary_impact": {"bps": 10, "shares": 100, "exponent": 1},
    "half_spread_bps": 2,
    "fee_per_trade": 1,
    "volatility_bps": 30,
}
LOCAL = ORDER | {"timestamps": [f"2025-05-19T{hour}" for hour in HOURS]}
TRADES = [("10:05", 100, 49.9), ("10:55", 100, 49.8), ("13:00", 400, 49.7), ("15:00:04", 200, 49.6)]


def rows(trades=TRADES, day="2025-05-19 ", zone="", volume="qty"):
    return [{"time": f"{day}{time}{zone}", volume: n, "price": p} for time, n, p in trades]


def bars(*prices):
    times = ["09:00", "10:00", "11:00", "13:00", "14:00", "15:00", "16:00"]
    return rows(zip(times, [9, 1, 2, 3, 4, 9, 9], prices, strict=False), volume="volume")


FILLS_CSV = as_csv([["time", "qty", "price", "side"], *([*row.values(), "S"] for row in rows())])
BARS_CSV = as_csv(
    [["time", "volume", "price"], *(r.values() for r in bars(51, 50, 49.8, 49.6, 49.5))]
)


def test_the_figures_of_a_sale_by_hand():
    found = review(ORDER, rows(), bars=bars(51, 50, 49.8, 49.6, 49.5, 48, 48))
    assert (found.filled, found.average_price) == (800, pytest.approx(49.7125))
    assert found.shortfall_bps == pytest.approx(57.5)
    # Each step pays the permanent impact of all the shares so far, and 1 bp for each 10 of its own.
    impact = (200 * (4 + 20) + 400 * (12 + 40) + 200 * (16 + 20)) / 800
    assert (found.impact_bps, found.expected_bps) == pytest.approx((impact, impact + 2))
    assert found.risk_bps == pytest.approx(30 * math.hypot(600, 600, 200) / 800)
    assert found.vwap == pytest.approx(49.64)
    assert found.vwap_slippage_bps == pytest.approx(1e4 * (49.64 - 49.7125) / 49.64)
    assert found.opportunity_bps == pytest.approx(0.2 * 100)
    assert [step.planned for step in found.steps] == solve(ORDER).schedule
    assert [step.filled for step in found.steps] == [200, 0, 400, 200]
    assert [step.price for step in found.steps] == pytest.approx([49.85, None, 49.7, 49.6])
    assert "14.5 bps worse, which is within what the risk explains" in found.verdict
    assert "Counted in the nearest step, as a closing fill is: line 5." in found.notes


def test_what_costs_a_seller_is_a_gain_for_a_buyer():
    market = bars(51, 50, 49.8, 49.6, 49.5)
    sale, purchase = (review(ORDER | {"side": s}, rows(), bars=market) for s in ("sell", "buy"))
    for name in ("shortfall_bps", "opportunity_bps", "vwap_slippage_bps"):
        assert getattr(purchase, name) == pytest.approx(-getattr(sale, name))
    assert purchase.expected_bps == pytest.approx(sale.expected_bps)
    assert "gained 57.5 bps" in purchase.verdict
    assert "better, which is more than the risk explains" in purchase.verdict


@pytest.mark.parametrize("side", ["sell", "buy"])
def test_the_shortfall_agrees_with_slippage_tca(side):
    peer = pytest.importorskip("slippage")
    chance, start = random.Random(0), datetime(2025, 5, 19, 10)
    fills = [
        peer.Fill(start + timedelta(minutes=n), chance.randint(1, 9), chance.gauss(50, 0.2), 0.25)
        for n in range(100)
    ]
    order = peer.Order("ACME", peer.Side(side), 1_000, start, start, tuple(fills), 50.1)
    theirs = peer.implementation_shortfall(order, arrival_price=50.1, final_price=49.5)
    export = [
        {"time": f.timestamp, "qty": f.quantity, "price": f.price, "fee": f.commission}
        for f in fills
    ]
    market = bars(51, 50, 49.8, 49.6, 49.5)
    ours = review(ORDER | {"side": side}, export, bars=market, arrival_price=50.1)
    assert ours.shortfall_bps * ours.filled / 1_000 == pytest.approx(theirs.bps(theirs.trading))
    assert ours.opportunity_bps == pytest.approx(theirs.bps(theirs.opportunity))
    assert (ours.average_price, ours.fees) == pytest.approx((theirs.average_price, 25))


def test_the_model_prices_fills_as_it_prices_a_schedule():
    order = ORDER | {"quantity": 800, "execution": "even", "prices": [50, 50.1, 50.2, 49.9]}
    order["transient_impact"] = {"bps": 15, "shares": 500, "half_life": 2}
    priced = evaluate(order | {"schedule": [200, 0, 400, 200]})
    found, costs = review(order, rows(), schedule=[200] * 4), priced.costs
    impact = costs.permanent + costs.temporary + costs.transient
    assert found.impact_bps == pytest.approx(impact / 4)
    assert found.expected_bps == pytest.approx((impact + costs.timing + costs.spread) / 4)
    assert found.risk_bps == pytest.approx(priced.risk / 4)


IN_UTC = [(f"{int(time[:2]) + 4}{time[2:]}", n, p) for time, n, p in TRADES]


@pytest.mark.parametrize(
    ("order", "fills", "options"),
    [
        (ORDER, rows(IN_UTC, zone="Z"), {}),
        (ORDER, rows(IN_UTC), {"fills_timezone": "UTC"}),
        (ORDER, rows(IN_UTC, day=""), {"fills_timezone": "UTC"}),
        (ORDER, rows(day=""), {}),
        (LOCAL, rows(zone="-04:00"), {}),
        (LOCAL, rows(IN_UTC, zone="Z"), {}),
        (LOCAL, rows(IN_UTC, zone="Z"), {"timezone": "America/New_York"}),
        (LOCAL | {"source": {"timezone": "America/New_York"}}, rows(IN_UTC, zone="Z"), {}),
        (ORDER | {"timestamps": HOURS}, rows(), {}),
    ],
)
def test_fills_on_any_clock_find_their_steps(order, fills, options):
    assert [step.filled for step in review(order, fills, **options).steps] == [200, 0, 400, 200]


@pytest.mark.parametrize(
    ("order", "fills", "options", "parameter", "cause"),
    [
        (ORDER, rows(IN_UTC), {}, "fills_timezone", "far outside the order's steps"),
        (ORDER, rows(day="2025-05-22 "), {}, "fills", "first is at 2025-05-22 10:05"),
        (LOCAL, rows(IN_UTC[:2], zone="Z"), {}, "timezone", "have no zone"),
        (ORDER, rows([("10:05", 100, 4990)]), {}, "arrival_price", "line 2 is at 4990"),
        (ORDER, rows([("10:05", 1_001, 50)]), {}, "fills", "come to 1,001 shares"),
        (ORDER, rows([("10:05", 0, 0)]), {}, "fills", "holds no fills"),
        (ORDER, rows(), {"bars": bars(50)}, "bars", "No bar lies in"),
        (ORDER, rows(), {"bars": bars(18, 18, 18)}, "bars", "A bar is at 18"),
    ],
)
def test_what_may_be_another_orders_gets_a_question(order, fills, options, parameter, cause):
    with pytest.raises(PriceFileError, match=cause) as caught:
        review(order, fills, **options)
    assert caught.value.parameter == parameter


def test_a_schedule_has_the_requests_steps():
    with pytest.raises(ValidationError, match="It has 2 steps"):
        review(ORDER, rows(), schedule=[500, 500])


def test_bars_that_stop_early_are_doubted():
    assert "cover only 10:00 to 11:00" in review(ORDER, rows(), bars=bars(50, 50)).warnings[0]


def test_a_replan_is_reviewed_on_the_fills_since():
    rest = {name: ORDER[name][2:] for name in ("timestamps", "prices")}
    found = review(ORDER | rest | {"quantity": 800, "already_sold": 200}, rows())
    assert [step.filled for step in found.steps] == [400, 200]


def test_without_volatility_the_verdict_does_not_judge():
    found = review(ORDER | {"volatility_bps": None}, rows())
    assert (found.risk_bps, "cannot tell" in found.verdict) == (None, True)


@pytest.mark.parametrize("path", sorted(SHARED.glob("*.csv")), ids=lambda path: path.name)
def test_each_shared_export_is_the_same_sale(path):
    found = review(forecast("examples/history.csv", quantity=5_000).request, path)
    assert (found.filled, round(found.average_price, 6)) == (4_600, 51.155435)
    assert [index for index, step in enumerate(found.steps) if step.filled] == [0, 6, 33, 77]
