"""Each rare path gives true bounds, and the same checks catch the faults that once hid there."""

import inspect
import math
import random
from functools import cache

import numpy as np
import pytest

from blocksale import solve
from blocksale.model.curve import TABLE, Curve
from blocksale.provers.graded import sweep
from blocksale.provers.graded.kernels import backward
from blocksale.provers.paper import bounds as paper
from blocksale.schema.penalties import TablePenalty
from tests import naive
from tests.blocksale.checks import assert_honest
from tests.blocksale.lattice_paths import LATTICE_PATHS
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
    cases = orders(costs=path in LATTICE_PATHS)
    assert_sound_on([path, "many levels", "many lattices"], cases)


@pytest.mark.parametrize("costs", [False, True])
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


def orders_that_start_on_a_knot():
    """Far along a table. On one or two steps the paper's bounds are tight enough to show a slip."""
    for seed in range(40):
        rng, quantity = random.Random(seed), 1 + seed % 5
        seen, level = rng.randint(10**11, 10**12), rng.uniform(0.1, 0.8)
        points = [[0, 0], [seen - 2**-13, 0], [seen, level], [seen + quantity, level + 0.1]]
        request = {"prices": [100, 90][: 1 + seed % 2], "quantity": quantity, "already_sold": seen}
        request["penalty"] = {"kind": "table", "points": points}
        yield seed, request, naive.optimum(request)


def test_they_catch_a_table_that_is_read_at_a_rounded_sum(monkeypatch, broken_proofs):
    def unshifted(table, already_sold, _):
        knots, levels = np.array(table.points).T.copy()
        return Curve(TABLE, float(already_sold), knots=knots, levels=levels)

    by_paper = {"method": "uniform", "options": {"bound": "paper"}}
    assert_sound_on([], orders_that_start_on_a_knot(), **by_paper)
    monkeypatch.setattr(TablePenalty, "curve", unshifted)
    monkeypatch.setattr(paper, "_cost_is_convex", lambda _: True)
    with pytest.raises(AssertionError, match="Internal error"):
        assert_sound_on([], orders_that_start_on_a_knot(), **by_paper)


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
