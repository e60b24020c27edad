import numpy as np
import pytest
from pydantic import ValidationError

from blocksale import solve
from blocksale.tradeoffs import horizons
from tests.blocksale.desk_day import DAY


def with_horizons(order, steps, **options):
    return order | {"options": {"horizons": steps, **options}}


def test_each_row_is_the_optimum_of_the_shorter_order_at_the_one_aversion():
    fades = {"bps": 5, "shares": 10**6, "half_life": list(range(78))}
    order = DAY | {"urgency": "low", "transient_impact": fades}
    result = solve(with_horizons(order, [26, 78, 1, 26]))
    assert [row.steps for row in result.horizons] == [26, 78, 1, 26]
    for row in result.horizons:
        cut = {name: DAY[name][: row.steps] for name in ("prices", "volumes")}
        cut["transient_impact"] = fades | {"half_life": list(range(row.steps))}
        alone = solve(DAY | cut | {"risk_aversion": result.model.risk_aversion})
        for name in ("shortfall_bps", "risk_bps", "cost_at_risk_bps"):
            assert getattr(row, name) == pytest.approx(getattr(alone, name))
        assert row.max_participation == max(np.divide(alone.schedule, cut["volumes"]))
        assert (row.possible, row.gap) == (True, pytest.approx(alone.gap, abs=1e-9))


@pytest.mark.parametrize(
    ("limits", "fewest"),
    [
        ({"max_per_step": 30}, 4),
        ({"max_done": [None, None, 99, None, None]}, 4),
        ({"max_per_step": [0, 0, 100, 0, 0]}, 3),
        ({"milestones": [{"by": "3", "at_least": "50%"}], "min_per_step": 1}, 1),
    ],
)
def test_a_horizon_is_impossible_only_if_the_limits_need_more_steps(limits, fewest):
    order = {"prices": [10] * 5, "quantity": 100, "impact_bps": 10} | limits
    for row in solve(with_horizons(order, [1, 2, 3, 4, 5])).horizons:
        assert row.possible == (row.steps >= fewest) == (row.shortfall_bps is not None)
        assert (row.risk_bps, row.cost_at_risk_bps, row.max_participation) == (None, None, None)


def test_rows_that_get_no_time_have_their_true_gaps_or_are_left_out(monkeypatch):
    monkeypatch.setattr(horizons, "_GRACE_SECONDS", 600)
    result = solve(with_horizons(DAY | {"urgency": "high"}, [39, 60], time_limit=1e-9))
    assert result.stopped_by == "time_limit"
    assert all(row.gap > 1e-6 and row.stopped_by == "time_limit" for row in result.horizons)
    assert "2 of the horizons are not proved" in " ".join(result.notes)

    monkeypatch.setattr(horizons, "_GRACE_SECONDS", 0)
    result = solve(with_horizons(DAY, [60, 39, 78]), should_stop=lambda: True)
    assert ([row.steps for row in result.horizons], result.stopped_by) == ([39, 78], "cancel")
    assert "no time for the horizons from 60 steps on" in " ".join(result.notes)


def test_refusals():
    with pytest.raises(ValidationError, match=r"horizons.1\n.*has 78 steps, not 79"):
        solve(with_horizons(DAY, [1, 79]))
    with pytest.raises(ValidationError, match="use the method certified"):
        solve(with_horizons(DAY, [1]) | {"method": "vwap"})
