"""Real vendor exports, which are other people's data and so are kept outside the repository."""

from pathlib import Path

import numpy as np
import pytest

from benchmarks.forecasts import Score, walk_forward
from blocksale import forecast

FOLDER = Path(__file__).resolve().parents[4] / "shared" / "prices"
if not FOLDER.exists():
    pytest.skip("The real exports are not beside this checkout", allow_module_level=True)


@pytest.mark.parametrize(
    ("name", "days", "first"),
    [
        ("ibkr_AAPL_1m_full_sessions.csv", 12, "2026-03-24T09:30:00-04:00"),
        ("polygon_style_SPY_1m_large.csv", 20, "2024-04-08T09:30:00-04:00"),
        ("pandas_extended_hours_AAPL_1m.csv", 3, "2025-07-31T09:30:00-04:00"),
        ("yfinance_3row_header_AAPL_1m.csv", 4, "2025-05-19T09:30:00-04:00"),
        ("alphavantage_MSFT_1m.csv", 4, "2019-11-19T09:30:00-05:00"),
    ],
)
def test_minute_bars_give_new_yorks_session(name, days, first):
    found = forecast(FOLDER / name, quantity=100_000, timezone="America/New_York")
    assert (found.request["timestamps"][0], found.end, found.days_used) == (first, "16:00", days)
    volumes = found.request["volumes"]
    assert len(volumes) == 78
    assert min(volumes[0], volumes[-1]) > 2 * np.median(volumes)
    assert 50 < found.daily_volatility_bps < 200


def test_utc_bars_across_a_change_of_the_clocks_need_no_zone():
    file = FOLDER / "ibkr_AAPL_1m_full_sessions.csv"
    utc, local = (forecast(file, quantity=1000, timezone=z) for z in (None, "America/New_York"))
    assert utc.request["volumes"] == local.request["volumes"]


def test_days_planned_from_earlier_days_follow_the_real_volume():
    scores = list(walk_forward(FOLDER / "ibkr_AAPL_1m_full_sessions.csv"))
    mean = Score(*np.mean(scores, axis=0))
    assert len(scores) == 7
    assert mean.misplaced <= 0.17 < mean.misplaced_by_twap
    assert mean.cost_of_hindsight < mean.cost < mean.cost_of_twap
