"""The forward and the backward pass, against twins that try every move."""

from contextlib import suppress

import numpy as np
import pytest
from pydantic import ValidationError

from blocksale import solve
from blocksale.provers.graded.grids import lattice
from blocksale.provers.graded.kernels.grid_points import points_of_row
from blocksale.provers.graded.sweep import Sweep, market_of, point_cache
from blocksale.provers.row_storage import Layout, Storage
from tests import naive
from tests.blocksale.checks import run_of, solved_cases
from tests.random_requests import random_request


def test_pruning_keeps_just_the_states_of_schedules_that_earn_enough():
    for request, optimum in solved_cases(400, steps=5, quantity=12, limited=True):
        if request.get("lot_size", 1) > 1:
            continue
        run, threshold = run_of(request), optimum * 0.98765
        grid = lattice(np.zeros_like(run.schedule), 1, *run.problem.limits.corridor)
        good = [s for s in naive.schedules(request) if naive.proceeds(request, s) >= threshold]
        before = np.cumsum(good, axis=1) - good
        for checkpoints in (False, True):
            layout = Layout(grid.stop - grid.first, checkpoints, for_pruning=True)
            sweep = Sweep(run, market_of(run.problem), grid, layout, Storage(run.memory_bytes))
            sweep.forward()
            survivors, _ = sweep.prune(threshold)
            assert set(grid.offsets[survivors.alive]) == set(before.flat)
            assert grid.offsets[survivors.first].tolist() == before.min(axis=0).tolist()
            assert grid.offsets[survivors.stop - 1].tolist() == before.max(axis=0).tolist()


def moves_and_exits(problem, grid, step):
    """What a step earns from each point of its row: to each of the next row, and by finishing."""
    limits, lot, price, depth = (
        problem.limits,
        problem.limits.lot,
        problem.prices[step],
        problem.depths[step],
    )
    old = np.arange(grid.first[step], grid.stop[step])
    most, rest, least = (
        limits.quantity - (grid.anchor[step] + o[old]) * lot
        for o in (grid.left, grid.offsets, grid.right)
    )
    may_finish = (
        (least <= limits.most[step])
        & (most >= limits.least[step])
        & (step >= limits.earliest_finish)
    )
    exits = np.where(
        may_finish, (price - depth * problem.curve.at(limits.quantity)) * rest, -np.inf
    )
    if step + 1 == problem.steps or grid.stop[step + 1] <= grid.first[step + 1]:
        return np.zeros((len(old), 0)), exits

    points = points_of_row(market_of(problem), grid, point_cache(problem, grid), step + 1)
    old, new = old[:, None], np.arange(grid.first[step + 1], grid.stop[step + 1])
    anchored = grid.anchor[step + 1] - grid.anchor[step]
    low, high = limits.least_lots[step] - anchored, limits.most_lots[step] - anchored
    enough = new >= old if low == 0 else grid.right[new] - grid.left[old] >= low
    not_too_many = new <= old if high == 0 else grid.left[new] - grid.right[old] <= high
    trades = (anchored + grid.offsets[new] - grid.offsets[old]) * lot
    bonus = depth * points.bonus[new] * (4 * (new != old) if grid.resting[step] else 1)
    earned = (price - depth * points.penalty[new]) * trades + bonus
    return np.where(enough & not_too_many & (low <= high), earned, -np.inf), exits


@pytest.mark.parametrize("limited", [False, True])
def test_each_levels_total_and_survivors_are_those_of_the_plain_recurrence(monkeypatch, limited):
    prune, levels = Sweep.prune, []

    def recording(sweep, threshold):
        total, (survivors, total_backward) = sweep.forward()[0], prune(sweep, threshold)
        levels.append((sweep._run.problem, sweep._grid, total, threshold, survivors.alive))
        return survivors, total_backward

    monkeypatch.setattr(Sweep, "prune", recording)
    for seed in range(250):
        request = random_request(seed, steps=20, quantity=10**5, limited=limited)
        with suppress(ValidationError):
            solve(request)

    small = [level for level in levels if len(level[1].offsets) < 400]
    assert len(small) > 150
    for problem, grid, total, threshold, alive in small:
        steps = [moves_and_exits(problem, grid, step) for step in range(problem.steps)]
        before, after = [np.zeros(1)], [np.zeros(0)]
        for moves, _ in steps[:-1]:
            before.append((before[-1][:, None] + moves).max(axis=0, initial=-np.inf))
        for moves, exits in steps[::-1]:
            after.insert(0, np.maximum(exits, (moves + after[0]).max(axis=1, initial=-np.inf)))
        through = np.full(len(grid.offsets), -np.inf)
        for first, stop, earned, to_earn in zip(grid.first, grid.stop, before, after, strict=False):
            through[first:stop] = np.maximum(through[first:stop], earned + to_earn)
        assert total == pytest.approx(after[0][0], rel=1e-12)
        assert alive[through > threshold * (1 + 1e-12)].all()
        assert not alive[through < threshold * (1 - 1e-12)].any()


@pytest.mark.parametrize(("last_lot", "why"), [(0, "an empty row"), (1, "no whole lot fits")])
def test_no_path_goes_past_a_step_that_must_finish(last_lot, why):
    request = {"prices": [9, 9, 9, 20], "quantity": 130, "lot_size": 100, "impact_bps": 0}
    run = run_of(request | {"min_per_step": [0, 10, 0, 0], "max_per_step": [100, 50, 100, 100]})
    low, high = np.array([0, 0, 1, 1]), np.array([0, 1, last_lot, 1])
    grid = lattice(np.zeros(4, np.int64), 1, low, high)
    layout = Layout(grid.stop - grid.first, checkpoints=False, for_pruning=True)
    sweep = Sweep(run, market_of(run.problem), grid, layout, Storage(run.memory_bytes))
    assert sweep.forward()[0] == sweep.prune(0.0)[1] == 9 * 130, why
    assert sweep.path().tolist() == [100, 30, 0, 0]
