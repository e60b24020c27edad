import io
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pytest

from blocksale import PriceFileError, forecast, forecast_basket, solve_basket
from blocksale.baskets.forecasts.estimation import estimate
from blocksale.baskets.forecasts.histories import File
from blocksale.forecasts import Prints
from blocksale.simulation import simulate_list
from tests.blocksale.baskets.lists import with_matrix

LIST, BARS = simulate_list()
FIRST_DAY = datetime(2025, 6, 2)
MARKET = np.random.RandomState(0).normal(size=(14, 48))  # by day, and by half hour in UTC


def history(opens, closes, offset, seed, days=12):
    """Half-hour bars, on a clock `offset` hours from UTC, with a correlation of 0.64."""
    random, price, rows = np.random.RandomState(seed), 50.0, ["Time,Close,Volume"]
    for day in (day for day in range(days) if day % 7 < 5):
        price *= np.exp(random.normal(0, 0.01))
        for slot in range(int(2 * opens), int(2 * closes)):
            price *= np.exp(0.004 * (0.8 * MARKET[day, slot - 2 * offset] + 0.6 * random.normal()))
            time = FIRST_DAY + timedelta(day, minutes=30 * slot)
            rows.append(f"{time},{price:.4f},{random.randint(90_000, 110_000)}")
    return "\n".join(rows).encode()


def listed(*names, **columns):
    rows = [{"security": name, "side": "sell", "quantity": 20_000} for name in names]
    return [row | {k: v[index] for k, v in columns.items()} for index, row in enumerate(rows)]


NEW_YORK, LONDON = history(9.5, 16, -4, 1), history(8, 16.5, 1, 2)


def test_the_example_files_are_the_simulated_ones():
    examples = Path(__file__).parents[3] / "examples"
    assert [(examples / name).read_text() for name in ("list.csv", "list-bars.csv")] == [LIST, BARS]


def test_each_order_is_its_own_forecast_and_the_correlation_is_found():
    found = forecast_basket(LIST.encode(), BARS.encode(), horizon_days=2)
    alone = forecast(BARS.encode(), security="DUNE", side="buy", quantity=250_000, horizon_days=2)
    assert found.request["orders"][3] | {"source": None} == alone.request | {"source": None}
    matrix = np.array(with_matrix(found.request)["correlation"])
    assert matrix[np.triu_indices(6, 1)] == pytest.approx(0.6, abs=0.06)
    assert "one currency" in str(found)
    assert "1 factor" in str(found)


def test_histories_are_found_by_key_by_file_name_and_inside_a_file(tmp_path):
    rows = [row.split(",", 1) for row in BARS.splitlines()[1:]]
    own = {
        name: "\n".join(
            ["Time,Close,Volume", *(row for each, row in rows if each == name)]
        ).encode()
        for name in ("ACME", "BRIO", "CORA")
    }
    orders = listed(*own)
    (tmp_path / "acme.csv").write_bytes(own["ACME"])
    (tmp_path / "ACME_old.csv").write_bytes(own["CORA"])
    (tmp_path / "us_BRIO_15m.csv").write_bytes(own["BRIO"])
    (tmp_path / "others.csv").write_text(BARS)
    ways = [tmp_path, own, io.StringIO(BARS), [File(f"{k}.txt", v) for k, v in own.items()]]
    first, *others = (forecast_basket(orders, way) for way in ways)
    assert [each.file for each in first.securities] == ["acme.csv", "us_BRIO_15m.csv", "others.csv"]
    assert all(each.request == first.request for each in others)


def test_every_missing_or_unusable_history_is_named():
    histories = {"A": NEW_YORK, "B": b"Time,Close\n2025-06-02,5\n2025-06-03,6", "D": b""}
    with pytest.raises(PriceFileError) as caught:
        forecast_basket(listed(*"ABCDE"), histories)
    causes = dict(line.split(": ", 1) for line in str(caught.value).splitlines())
    assert causes.keys() == {"B", "D", "C and E"}
    assert "no traded volumes" in causes["B"]


def test_a_stale_history_is_planned_for_the_others_day_with_a_warning():
    found = forecast_basket(
        listed("A", "B"), {"A": NEW_YORK, "B": history(9.5, 16, -4, 3, days=10)}
    )
    assert {order["timestamps"][0] for order in found.request["orders"]} == {"2025-06-16T09:30:00"}
    assert any(each.startswith("B: Its next trading day is 2025-06-12") for each in found.warnings)


def test_markets_in_two_zones_share_steps_and_trade_only_while_open():
    orders, days = listed("US", "UK", exchange=["XNYS", "XLON"]), {"date": "2025-06-18"}
    days |= {"horizon_days": 2, "impact_model": "square_root"}
    found = forecast_basket(orders, {"US": NEW_YORK, "UK": LONDON}, **days)
    us, uk = found.request["orders"]
    result = solve_basket(found.request | {"urgency": "high"})
    assert result.optimal
    assert any("one currency" in warning for warning in result.warnings)
    # New York is closed on the 19th. It opens at 13:30 in UTC, and London closes at 15:30.
    assert us["timestamps"][:26:25] == ["2025-06-18T07:00:00+00:00", "2025-06-18T19:30:00+00:00"]
    is_open = np.repeat([[0, 1, 1, 0, 1], [1, 1, 0, 1, 0]], [13, 4, 9, 17, 13], axis=1) > 0
    for order, plan, hours, bars in zip(
        (us, uk), result.orders, is_open, (NEW_YORK, LONDON), strict=True
    ):
        alone = forecast(
            bars, quantity=20_000, exchange=order["source"]["exchange"], **days
        ).request
        assert (np.array(order["max_per_step"]) > 0).tolist() == hours.tolist()
        assert not np.array(plan.schedule)[~hours].any()
        assert np.array(order["volumes"])[hours] == pytest.approx(alone["volumes"])
        half_lives = np.array(order["transient_impact"]["half_life"])
        assert half_lives[hours] == pytest.approx(alone["transient_impact"]["half_life"])
        assert half_lives[~hours].min() > 1e9
        since_open = np.square(order["volatility_bps"])[hours.argmax() :].sum()
        assert since_open == pytest.approx(np.square(alone["volatility_bps"]).sum())
    assert min(us["volatility_bps"][:13]) > 0  # it can move before it opens
    assert with_matrix(found.request)["correlation"][0][1] == pytest.approx(0.64, abs=0.2)


def test_a_zone_for_the_whole_list_does_not_move_a_security_that_names_its_exchange():
    histories = {"US": NEW_YORK, "UK": LONDON}
    orders = listed(*histories, exchange=[None, "XLON"])
    found = forecast_basket(orders, histories, timezone="America/New_York")
    assert found.request["orders"][1]["timestamps"][0] == "2025-06-16T03:00:00-04:00"


def test_clocks_that_cannot_be_joined_are_refused_or_warned_of():
    histories = {"US": NEW_YORK, "UK": LONDON}
    with pytest.raises(PriceFileError, match="UK: Its zone is unknown"):
        forecast_basket(listed(*histories, exchange=["XNYS", None]), histories)
    assert any(
        "one clock" in each for each in forecast_basket(listed(*histories), histories).warnings
    )
    histories["UK"] = b"\n".join(
        row.replace(b" 08:00:00", b"")
        for row in LONDON.split(b"\n")
        if b"08:00" in row or b"Time" in row
    )
    with pytest.raises(PriceFileError, match="UK: Its bars are daily"):
        forecast_basket(listed(*histories), histories)


def test_markets_that_are_never_open_together_are_warned_of():
    histories = {"US": NEW_YORK, "JP": history(9, 15, 9, 4)}
    found = forecast_basket(
        listed(*histories, timezone=["America/New_York", "Asia/Tokyo"]), histories
    )
    assert not np.any(found.request["factor_loadings"])
    assert any("count as uncorrelated" in each for each in found.warnings)


@pytest.mark.parametrize(("moves", "most_error"), [(19, 0.16), (500, 0.04)])
def test_500_names_on_20_days_show_no_hedge_that_is_not_there(moves, most_error):
    random = np.random.RandomState(1)
    loadings = np.column_stack((random.uniform(0.4, 0.7, 500), random.normal(0, 0.15, (500, 3))))
    truth = np.array(with_matrix({"factor_loadings": loadings})["correlation"])
    returns = np.linalg.cholesky(truth) @ random.standard_t(6, (500, moves + 1))
    ends = 1440 * np.arange(moves + 1)
    found = estimate([Prints(ends, np.exp(row.cumsum() / 100), 1440) for row in returns], True)
    matrix = np.array(with_matrix({"factor_loadings": found.loadings})["correlation"])
    assert np.sqrt(np.mean((matrix - truth) ** 2)) < most_error
    # The portfolio that the estimate takes for safest is really not much riskier than it says.
    safest = np.linalg.solve(matrix, random.choice([-1, 1], 500))
    assert safest @ truth @ safest < 1.5 * safest @ matrix @ safest


def test_independent_prices_get_next_to_no_correlation():
    prices = np.exp(np.random.RandomState(2).normal(0, 0.01, (200, 20)).cumsum(axis=1))
    found = estimate([Prints(1440 * np.arange(20), row, 1440) for row in prices], True)
    assert np.square(found.loadings).sum(axis=1).mean() < 0.02
