"""The trades that an order system gets."""

import pytest

from blocksale import orders_table, solve_basket
from tests.samples import BASKET

ORDER = {"prices": [9, 9, 9], "quantity": 30, "impact_bps": 5, "side": "buy", "security": "ACME"}
NEW_YORK = {"timezone": "America/New_York"}
AROUND_A_WEEKEND = ["2026-03-06T15:00", "2026-03-06T15:45", "2026-03-09T09:30"]


def test_each_trade_is_a_row():
    order = ORDER | {"timestamps": ["9:30", "9:35", "9:40"]}
    assert orders_table(order, [10, 0, 20]) == {
        "security": ["ACME", "ACME"],
        "side": ["buy", "buy"],
        "start": ["09:30:00", "09:40:00"],
        "end": ["09:35:00", "09:45:00"],
        "shares": [10, 20],
    }


@pytest.mark.parametrize(
    ("timestamps", "source", "start", "end"),
    [
        (None, None, 1, None),
        (list("abc"), NEW_YORK, "b", None),
        (
            AROUND_A_WEEKEND,
            NEW_YORK | {"step_minutes": 45, "closes": ["2026-03-06T16:00"]},
            "2026-03-06T15:45:00-05:00",
            "2026-03-06T16:00:00-05:00",
        ),
        (
            ["2026-03-05", "2026-03-06", "2026-03-09"],
            None,
            "2026-03-06T00:00:00",
            "2026-03-07T00:00:00",
        ),
        (  # the clocks go back
            ["2025-11-02T01:00-04:00", "2025-11-02T01:30-04:00", "2025-11-02T01:00-05:00"],
            None,
            "2025-11-02T01:30:00-04:00",
            "2025-11-02T02:00:00-04:00",
        ),
    ],
)
def test_a_trades_start_and_end(timestamps, source, start, end):
    table = orders_table(ORDER | {"timestamps": timestamps, "source": source}, [0, 30, 0])
    assert (table["start"], table["end"]) == ([start], [end])


def test_a_baskets_trades_run_by_time():
    result = solve_basket(BASKET)
    table = orders_table(BASKET, result)
    assert table["start"] == sorted(table["start"])
    for plan in result.orders:
        own = zip(table["security"], table["shares"], strict=True)
        trades = [shares for security, shares in own if security == plan.security]
        assert trades == [shares for shares in plan.schedule if shares]
