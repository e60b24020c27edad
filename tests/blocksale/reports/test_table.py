import math

import pandas as pd
import polars as pl
import pytest

from blocksale import evaluate, schedule_table, solve

ORDER = {"prices": [100, 200, 100], "quantity": 40, "impact_bps": 0, "volumes": [100, 300, 0]}
DESK = ORDER | {"side": "buy", "half_spread_bps": 10, "fee_per_trade": 2, "volatility_bps": 50}
DESK |= {"temporary_impact": {"bps": 100, "exponent": 1}, "impact_bps": 30}
COLUMNS = ["time", "price", "shares", "shares_left", "execution_price", "proceeds", "participation"]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_result_becomes_a_data_frame(frame):
    table = frame(schedule_table(ORDER, solve(ORDER)))
    assert list(table.columns) == COLUMNS
    assert list(table["shares"]) == [0, 40, 0]


def test_the_columns_add_up_to_the_evaluation():
    table, whole = schedule_table(DESK, [10, 30, 0]), evaluate(DESK | {"schedule": [10, 30, 0]})
    costs = whole.costs.model_dump(exclude={"transient"})
    assert list(table) == [*COLUMNS, *costs, "risk"]
    assert sum(table["proceeds"]) == pytest.approx(whole.proceeds)
    assert {name: sum(table[name]) for name in costs} == pytest.approx(costs)
    assert math.hypot(*table["risk"]) == pytest.approx(whole.risk)


def test_a_purchase_has_positive_prices_and_negative_proceeds():
    table = schedule_table(DESK | {"impact_bps": 0}, [10, 30, 0])
    assert table["execution_price"] == pytest.approx([101.1, 202.2, 100.1])
    assert table["proceeds"] == pytest.approx([-1013, -6068, 0])
    assert str(table["proceeds"][2]) == "0.0"


@pytest.mark.parametrize("schedule", [[40], [10.5, 29.5, 0], [50, -10, 0]])
def test_what_is_no_schedule_for_the_request_is_refused(schedule):
    with pytest.raises(ValueError, match="each of 3 steps"):
        schedule_table(ORDER, schedule)
