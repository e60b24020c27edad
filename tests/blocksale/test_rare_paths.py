"""Each rare path gives true bounds, and the same checks catch the faults that once hid there."""

import inspect
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from blocksale import solve, stages
from blocksale.bounds import paper
from blocksale.bounds.paper import paper_bounds
from blocksale.engine import sweep
from blocksale.kernels import backward
from tests import naive
from tests.blocksale.checks import assert_honest, run_of
from tests.blocksale.rare_paths import PATHS, RARE_PATHS, STOP, small_order, solve_and_check


@cache
def orders(costs=False):
    drawn = ((seed, *small_order(seed, costs=costs)) for seed in range(300))
    return [each for each in drawn if each[2] > -math.inf]


def assert_sound_on(paths, cases, **fields):
    for seed, request, optimum in cases:
        solve_and_check(request | fields, optimum, paths, seed)


@pytest.mark.parametrize("path", PATHS)
def test_each_path_alone(path):
    assert_sound_on([path, "many levels"], orders())


@pytest.mark.parametrize("costs", [False])
@pytest.mark.parametrize("method", ["certified", "exact"])
@pytest.mark.parametrize("stopped", [False, True])
def test_all_paths_together(stopped, method, costs):
    assert_sound_on([*RARE_PATHS, *[STOP] * stopped], orders(costs)[:120], method=method)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("stale", [False, True])
def test_they_catch_a_backward_pass_that_reads_the_points_of_the_row_before(
    monkeypatch, broken_proofs, stale
):
    points_of_row = backward.points_of_row
    monkeypatch.setattr(sweep, "prune", inspect.unwrap(sweep.prune))  # as plain Python
    monkeypatch.setattr(
        backward,
        "points_of_row",
        lambda market, grid, cache, t: points_of_row(market, grid, cache, max(t - stale, 0)),
    )
    if stale:
        with pytest.raises(AssertionError, match="Internal error"):
            assert_sound_on(["checkpoints", "many levels"], orders()[:60])
    else:
        assert_sound_on(["checkpoints", "many levels"], orders()[:60])
    assert bool(broken_proofs) == stale


def test_they_catch_a_table_that_is_read_at_a_rounded_sum(monkeypatch, broken_proofs):
    far_along = [each for each in orders() if each[1].get("already_sold") == 10**12]
    convex = [each for each in far_along if paper_bounds(run_of(each[1]).problem).separable]
    assert_sound_on([], convex, options={"bound": "paper"}, method="uniform")

    def with_the_sum(problem):
        curve = problem.curve._replace(already_sold=1e12, knots=problem.curve.knots + 1e12)
        earlier = {"knots": np.append(1e12 - 2**-13, curve.knots), "levels": [0, *curve.levels]}
        return paper_bounds(replace(problem, curve=curve._replace(**earlier)))

    monkeypatch.setattr(paper, "_cost_is_convex", lambda _: True)
    monkeypatch.setattr(stages, "paper_bounds", with_the_sum)
    with pytest.raises(AssertionError, match=r"Internal error|A false bound"):
        assert_sound_on([], convex, options={"bound": "paper"}, method="uniform")


@pytest.mark.parametrize("memory_mb", [1, 1024])
def test_pruning_from_checkpoints_where_the_anchor_moves_on_a_segments_edge(memory_mb):
    trading = np.isin(np.arange(5832), [107, 5723, 5831])
    points = [[0, 0], [23, 0], [24, 0.387], [91, 0.387], [92, 0.852], [101, 0.852], [102, 0.889]]
    request = {
        "prices": [100] * 5832,
        "quantity": 113,
        "penalty": {"kind": "table", "points": [*points, [113, 0.889]]},
        "min_per_step": (20 * trading).tolist(),
        "max_per_step": (113 * trading).tolist(),
    }
    result = solve(request, memory_mb=memory_mb)
    assert_honest(request, result, 7171.34)
    assert result.optimal


def test_the_separable_bound_where_the_block_starts_on_a_knot_far_along():
    points = [[0, 0], [10**12 - 1e-4, 0], [10**12, 0.8], [10**12 + 1, 0.9]]
    request = {"prices": [100], "quantity": 1, "already_sold": 10**12}
    request |= {"penalty": {"kind": "table", "points": points}}
    result = solve(request | {"method": "uniform", "options": {"bound": "paper"}})
    assert_honest(request, result, naive.optimum(request))
    assert result.upper_bound == result.paper_bounds.separable == pytest.approx(19, rel=1e-12)
