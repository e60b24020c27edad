"""The lattice's two passes, against twins that try every move."""

import inspect
import math
import random

import numpy as np
import pytest

from blocksale.provers.lattice.kernels.moves import MEMO_SIZE
from blocksale.provers.lattice.kernels.rows import finished_row, row_after
from blocksale.provers.lattice.kernels.types import Row
from blocksale.provers.lattice.sweep import LatticeSweep
from blocksale.provers.row_storage import Layout, Storage
from tests import naive
from tests.blocksale.checks import run_of, solved_cases
from tests.blocksale.lattices import any_lattice, points_in_row


def earnings(terms, spacing, moves, step, starts, ends):
    """What each move of a step earns, from every start to every end."""
    shifts = ends.points[None, :] - starts[:, None]
    trades = (moves.base[step] + spacing * shifts).astype(float)
    in_table = (moves.low[step] <= shifts) & (shifts <= moves.high[step])
    power, tangents = 1 + terms.temporary_exponent, []
    for side in (-terms.cell / 2, terms.cell / 2):
        middle = np.where(in_table, trades + side, 1)
        tangents.append(middle**power - side * power * middle ** (power - 1))
    cost = terms.fee + terms.temporary_weights[step] * np.minimum(*tangents)
    best = np.where(in_table, ends.bonus - cost, -np.inf)
    for shift, cost, share in zip(
        moves.shifts[step], moves.costs[step], moves.bonus_shares, strict=True
    ):
        best = np.maximum(best, np.where(shifts == shift, share * ends.bonus - cost, -np.inf))
    return best + ends.prices * trades - ends.charges


def plain_passes(terms, lattice):
    """The best total through each state."""
    steps, onward, exits = len(lattice.anchor), [], []
    for step in range(steps):
        starts, size = points_in_row(lattice, step), lattice.row_at[-1] + 1
        room = Row(np.empty(size, np.int64), *np.empty((3, size)))
        end = finished_row(terms, step, room)
        finishing = earnings(terms, lattice.spacing, terms.finishing, step, starts, end)[:, 0]
        exits.append(np.where(terms.may_finish[step], finishing, -np.inf))
        if step + 1 < steps:
            ends = inspect.unwrap(row_after)(terms, lattice, step, room)
            onward.append(earnings(terms, lattice.spacing, terms.onward, step, starts, ends))
    before, after = [np.zeros(1)], [exits[-1]]
    for moves in onward:
        before.append((before[-1][:, None] + moves).max(axis=0, initial=-np.inf))
    for moves, leaving in zip(onward[::-1], exits[-2::-1], strict=True):
        after.insert(0, np.maximum(leaving, (moves + after[0]).max(axis=1, initial=-np.inf)))
    return np.concatenate(before) + np.concatenate(after)


@pytest.mark.parametrize("holes", [False, True])
def test_totals_and_survivors_are_those_of_the_plain_recurrence(holes):
    compared = 0
    for seed, (request, _) in enumerate(solved_cases(500, limited=True, costs=True)):
        run, rng = run_of(request), random.Random(seed)
        lattice, terms = any_lattice(run.problem, rng, holes)
        through = plain_passes(terms, lattice)
        layout = Layout(np.diff(lattice.row_at), checkpoints=False, for_pruning=True)
        sweep = LatticeSweep(run, terms, lattice, layout, Storage(1 << 30))
        total, magnitude = sweep.forward()
        if through[0] == -math.inf:
            assert total == -math.inf
            continue
        noise = 1e-11 * (magnitude + max(request["prices"]) * request["quantity"])
        threshold = np.quantile(through[through > -math.inf], rng.random()) - 3 * noise
        total_again, alive = sweep.backward(threshold)
        assert [total, total_again] == pytest.approx([through[0]] * 2, abs=noise), request
        assert alive[through > threshold + noise].all(), request
        assert not alive[through < threshold - noise].any(), request
        compared += 1
    assert compared > 200


def test_trades_that_share_a_slot_of_the_memo_are_told_apart():
    quantity = 2 * MEMO_SIZE + 500
    request = {"prices": [100, 99.9], "quantity": quantity, "impact_bps": 10}
    request["temporary_impact"] = {"bps": 30, "shares": 9000, "exponent": 0.7}
    run = run_of(request)
    lattice, terms = any_lattice(run.problem, random.Random(0), spacing=1)
    layout = Layout(np.diff(lattice.row_at), checkpoints=False, for_pruning=True)
    sweep = LatticeSweep(run, terms, lattice, layout, Storage(1 << 30))
    total, _ = sweep.forward()
    near = range(sweep.path()[0] - 50, sweep.path()[0] + 50)
    firsts = [*range(0, quantity, 97), *near]
    best = max(naive.objective(request, [first, quantity - first]) for first in firsts)
    assert total == pytest.approx(best, rel=1e-13)
