import itertools

import numpy as np
import pytest
from pydantic import ValidationError

from blocksale import solve, stages
from blocksale.tradeoffs import agenda, explorer
from tests import naive
from tests.blocksale.desk_day import DAY
from tests.random_requests import random_request

WALK = 100 * np.exp(np.random.default_rng(1).normal(0, 3e-4, 78).cumsum())


def with_frontier(order, count, **options):
    return order | {"options": {"frontier": count, **options}}


@pytest.mark.parametrize(
    "fields",
    [{}, {"urgency": "medium"}, {"side": "buy", "max_participation": 0.25}, {"prices": WALK}],
    ids=lambda fields: " ".join(fields),
)
def test_proved_points_are_spread_evenly_in_risk(fields):
    result = solve(with_frontier(DAY | fields, 12))
    points = result.frontier
    assert result.schedule == solve(DAY | fields).schedule
    assert (len(points), points[0].risk_aversion, result.stopped_by) == (12, 0, "finished")
    assert max(point.gap for point in points) <= 1e-9
    assert (np.diff([point.risk_aversion for point in points]) > 0).all()
    assert (np.diff([point.shortfall_bps for point in points]) > 0).all()
    falls = -np.diff([point.risk_bps for point in points])
    assert falls == pytest.approx(np.full(11, falls.mean()), rel=0.35)


def test_it_reaches_past_high_urgency():
    result = solve(with_frontier(DAY | {"urgency": "high"}, 2))
    assert result.frontier[0].risk_bps > result.risk_bps > result.frontier[1].risk_bps


def test_each_point_is_the_optimum_at_its_aversion():
    traced = 0
    for seed in range(80):
        request = random_request(seed, steps=6, quantity=60, limited=seed % 2, costs=True)
        request.setdefault("volatility_bps", 30)
        try:
            points = solve(with_frontier(request, 4)).frontier
        except ValidationError:
            continue
        traced += 1
        assert len({point.risk_aversion for point in points}) == 4, request
        for point in points:
            there = request | {"risk_aversion": point.risk_aversion}
            assert naive.allowed(request, point.schedule)
            assert point.proceeds == pytest.approx(naive.proceeds(request, point.schedule))
            best = pytest.approx(naive.optimum(there), rel=2e-9)
            assert naive.objective(there, point.schedule) == best, there
    assert traced > 30


def test_progress_rises_through_the_points_with_the_bounds_of_the_request():
    seen = []
    result = solve(with_frontier(DAY, 8), on_progress=seen.append)
    fractions = [progress.fraction for progress in seen]
    assert fractions == sorted(fractions)
    assert len(set(fractions)) >= 8
    assert (seen[-1].lower_bound, seen[-1].upper_bound) == (result.lower_bound, result.upper_bound)


def test_a_cancel_keeps_the_points_so_far():
    seen = []
    result = solve(
        with_frontier(DAY, 25),
        on_progress=seen.append,
        should_stop=lambda: bool(seen) and seen[-1].fraction > 0.3,
    )
    assert (result.stopped_by, result.optimal) == ("cancel", True)
    assert 3 < len(result.frontier) < 25
    assert all(naive.allowed(DAY, point.schedule) for point in result.frontier)


def test_all_points_share_one_time_limit(monkeypatch):
    monkeypatch.setattr(explorer, "clock", itertools.count(explorer.clock(), 100).__next__)
    result = solve(with_frontier(DAY, 25, time_limit=1000))
    assert result.stopped_by == "time_limit"
    assert 1 < len(result.frontier) < 10
    assert f"has {len(result.frontier)} of its 25 points" in " ".join(result.notes)


@pytest.mark.parametrize("own_ending", ["finished", "memory_limit"])
def test_the_time_limit_is_not_blamed_for_a_point_that_meets_the_memory_limit(
    monkeypatch, own_ending
):
    """Each point first uses up its share of the time, and with more would run out of memory."""
    tried = set()

    def prove(run, gap):
        aversion = run.problem.risk_aversion
        is_again, _ = aversion in tried, tried.add(aversion)
        stages_prove(run, 1e-3)
        return own_ending if aversion == 0 else "memory_limit" if is_again else "time_limit"

    stages_prove = stages.prove
    monkeypatch.setattr(stages, "prove", prove)
    monkeypatch.setattr(agenda, "prove", prove)
    result = solve(with_frontier(DAY, 3))
    assert result.stopped_by == "memory_limit"
    assert [each.stopped_by for each in result.frontier] == [own_ending, *["memory_limit"] * 2]
    assert "time limit" not in " ".join(result.notes)
