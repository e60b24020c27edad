"""Small orders, solved on paths that only large or unlucky orders take by themselves.

The tests run a few of them, and `make soundness` many.
"""

import itertools
import math
import random
from contextlib import ExitStack
from unittest.mock import Mock, patch

import numpy as np

from blocksale import solve
from blocksale.model.arrays import running_total
from blocksale.provers import certified, row_storage
from blocksale.provers.graded import bounds as graded
from blocksale.provers.graded import grids, sweep
from blocksale.provers.row_storage import Layout
from blocksale.provers.tangents import labels
from blocksale.run import INTERNAL_ERROR
from tests import naive
from tests.blocksale.checks import assert_honest, noise
from tests.blocksale.lattice_paths import LATTICE_PATHS
from tests.random_requests import random_request, with_large_block_terms


def _checkpoints(rng):
    """With a span of 1, every step is on a segment's edge."""
    span = rng.choice([1, 1, 2, 3])
    yield patch.object(row_storage, "rows_per_checkpoint", lambda _: span)
    yield patch.object(row_storage, "_SMALL_TABLE_BYTES", 0)
    yield patch.object(graded, "Layout", lambda widths, *_, **__: Layout(widths, True, True))


def _chunks_of_one_step(_):
    yield patch.object(sweep, "_STATES_PER_CHUNK", 0)


def _reanchoring(rng):
    """Any anchor gives a true bound, so the first few are drawn, and each is soon left."""
    drawn, anchor_for = rng.randint(1, 3), grids.anchor_for

    def any_anchor(limits, schedule):
        nonlocal drawn
        if (drawn := drawn - 1) < 0:
            return anchor_for(limits, schedule)
        capped = np.array([rng.random() < 0.5 for _ in schedule]) & (limits.most < limits.quantity)
        return running_total(np.where(capped, limits.most_lots, limits.least_lots))[:-1]

    yield patch.object(grids, "anchor_for", any_anchor)
    yield patch.object(graded, "_gained_much", lambda *_: drawn >= 0 and rng.random() < 0.5)


def _hull_fallback(_):
    yield patch.object(sweep, "_PATIENCE", -1)


def _idle_skipping(_):
    """Any step may count as resting, and a resting step skips its idle states."""

    def every_step(limits, anchor, _):
        return limits.least_lots <= limits.most_lots

    yield patch.object(grids, "resting_steps", every_step)
    yield patch.object(graded, "resting_steps", every_step)


def _many_levels(_):
    """Without the guide's schedule, which often is the optimum before any pruning."""
    yield patch.object(certified, "_find_a_good_schedule", lambda *_: None)
    yield patch.object(graded, "Guide", lambda *_: Mock())
    yield patch.object(graded, "fill_stairs", lambda *_: None)
    yield patch.object(graded, "_FEW_STATES", 0)
    yield patch.object(grids, "_FIRST_CELLS", 2)


def _exact_stairs(_):
    yield patch.object(graded, "_WIDE_ROW", 0)


def _few_labels(rng):
    """The exact search is left out, or must drop labels. The gap may then stay open."""
    yield patch.object(labels, "is_small", lambda *_: rng.random() < 0.4)
    yield patch.object(labels, "_most_labels", lambda *_: rng.choice([1, 3]))


FEW_LABELS = "few labels"
RARE_PATHS = {
    "checkpoints": _checkpoints,
    "chunks of one step": _chunks_of_one_step,
    "re-anchoring": _reanchoring,
    "hull fallback": _hull_fallback,
    "idle skipping": _idle_skipping,
    "many levels": _many_levels,
    "exact stairs": _exact_stairs,
    FEW_LABELS: _few_labels,
    **LATTICE_PATHS,
}
STOP = "a stop at any call"
PATHS = [*RARE_PATHS, STOP]


def small_order(seed, *, costs=False, quantity=150):
    """An order of the naive twin's, often on stairs, and its optimum: minus infinity if none."""
    rng = random.Random(f"stairs {seed}")
    request = random_request(seed, quantity=quantity, limited=seed % 8 > 0, costs=costs)
    if rng.random() < 0.4:
        request |= _stairs(rng, request["quantity"])
    return request, naive.optimum(request)


def tiny_large_block(seed):
    """The same with transient impact or even execution, small enough to enumerate."""
    rng = random.Random(f"stairs {seed}")
    steps, quantity = rng.choice([(3, 40), (4, 16), (6, 8)])
    request = random_request(seed, steps=steps, quantity=quantity, limited=seed % 2, costs=True)
    if rng.random() < 0.2:
        request |= _stairs(rng, request["quantity"])
    request = with_large_block_terms(request, seed)
    return request, naive.optimum(request)


def _stairs(rng, quantity):
    """Also far along the table, where a sum with `already_sold` loses a fraction of a share."""
    seen = rng.choice([0, 0, rng.randint(1, 50), 10**12])
    riser = rng.choice([1, 1, 2**-13, 0.5, 3])
    feet = sorted({seen + 4 * rng.randrange(quantity // 4 + 1) for _ in range(4)})
    if seen and rng.random() < 0.4:  # with all stairs behind it, the paper's bounds hold
        feet, riser = [seen - 2**-13], 2**-13
    points = {0: 0.0}
    for foot, level in zip(feet, sorted(rng.uniform(0.01, 0.9) for _ in feet), strict=True):
        points |= {foot: max(points.values()), foot + riser: level}
    points[seen + quantity + 4] = max(points.values()) + rng.choice([0, 0.09])
    if max(g for shares, g in points.items() if shares <= seen + quantity) == 0:
        return {}
    return {
        "already_sold": seen,
        "penalty": {"kind": "table", "points": [*map(list, points.items())]},
    }


def solve_and_check(request, optimum, paths, seed):
    """Fail on a broken limit, an internal error, or a bound that is false at any moment."""
    rng, progress = random.Random(seed), []
    stop_at = int(rng.expovariate(1 / 12)) if STOP in paths else math.inf
    calls = itertools.count()
    with ExitStack() as stack:
        for name in (name for name in RARE_PATHS if name in paths):
            for forced in RARE_PATHS[name](random.Random(f"{name} {seed}")):
                stack.enter_context(forced)
        result = solve(
            request, on_progress=progress.append, should_stop=lambda: next(calls) >= stop_at
        )
    assert not [note for note in result.notes if note.startswith(INTERNAL_ERROR)], result.notes
    assert_honest(request, result, optimum)
    slack = noise(request, optimum)
    bounds = [each.upper_bound for each in progress] + [*dict(result.paper_bounds).values()]
    assert all(bound is None or optimum <= bound + slack for bound in bounds), "A false bound"
    may_stall = FEW_LABELS in paths and request.keys() & {"transient_impact", "execution"}
    is_certified = request.get("method", "certified") == "certified"
    if result.stopped_by == "finished" and is_certified and not may_stall:
        gap = request.get("options", {}).get("gap", 1e-9)
        notional = request["quantity"] * request["prices"][0]
        scale = abs(optimum) or notional  # as a result's gap is defined
        assert result.upper_bound <= optimum + 1.01 * gap * scale + 1e4 * slack, "No proof"
    return result
