"""A lattice's total is an upper bound, and would not be without any one bonus or lowering."""

import inspect
import random
from contextlib import ExitStack

import numpy as np
import pytest

from blocksale import solve
from blocksale.provers import certified
from blocksale.provers.lattice import even
from blocksale.provers.lattice import prices as lattice_terms
from blocksale.provers.lattice import sweep as lattice_sweep
from blocksale.provers.lattice.kernels import passes as lattice_passes
from blocksale.provers.lattice.kernels.moves import best_moves
from blocksale.provers.lattice.kernels.rows import row_after
from blocksale.provers.lattice.sweep import LatticeSweep
from blocksale.provers.row_storage import Layout, Storage
from tests import naive
from tests.blocksale.checks import assert_honest, even_cases, noise, run_of, solved_cases
from tests.blocksale.desk_day import DAY
from tests.blocksale.lattice_paths import LATTICE_PATHS
from tests.blocksale.lattices import any_lattice

SHAPES = [
    {"count": 150, "limited": False, "costs": True},
    {"count": 500, "limited": True, "costs": True},
    {"count": 40, "steps": 30, "quantity": 600, "limited": True, "costs": True},
]
SHORT = {"count": 1200, "steps": 3, "quantity": 60, "limited": True, "costs": True}


def assert_any_lattice_bounds(cases):
    for seed, (request, optimum) in enumerate(cases):
        run = run_of(request)
        lattice, terms = any_lattice(run.problem, random.Random(seed))
        layout = Layout(np.diff(lattice.row_at), checkpoints=False, for_pruning=True)
        total, _ = LatticeSweep(run, terms, lattice, layout, Storage(1 << 30)).forward()
        assert optimum <= total + 10 * noise(request, optimum), f"A false bound for {request}"


@pytest.mark.parametrize("shape", [*SHAPES, SHORT], ids=str)
def test_any_spacing_anchor_and_margins_give_a_bound(shape):
    assert_any_lattice_bounds(solved_cases(**shape))


def test_so_they_do_for_even_trades_unless_the_charges_are_not_lowered(monkeypatch):
    assert_any_lattice_bounds(even_cases())
    monkeypatch.setattr(even, "lowering", lambda *_: 0.0)
    with pytest.raises(AssertionError, match="A false bound"):
        assert_any_lattice_bounds(even_cases())


@pytest.mark.parametrize(
    "without",
    ["nothing", "g's bonus", "risk's bonus", "g's lowering", "speed's lowering", "limits' lines"],
)
def test_that_check_fails_if_the_proof_loses_a_part(monkeypatch, without):
    plain_row = inspect.unwrap(row_after)

    def altered_row(terms, lattice, step, room):
        exact = plain_row(terms._replace(cell=0.0), lattice, step, room)
        prices, charges = exact.prices.copy(), exact.charges.copy()
        row = plain_row(terms, lattice, step, room)
        changes = {
            "g's bonus": {"bonus": 0 * row.bonus},
            "risk's bonus": {"charges": charges},
            "g's lowering": {"prices": prices},
        }
        return row._replace(**changes.get(without, {}))

    def altered_moves(terms, moves, *others):
        if without == "speed's lowering":
            terms = terms._replace(cell=0.0)
        best_moves(terms, moves, *others)

    def only_allowed_trades(menu, base, spacing, margins, moves_of=lattice_terms.moves_of):
        moves = moves_of(menu, base, spacing, margins)
        moves.costs[base[:, None] + spacing * moves.shifts > menu.most[:, None]] = np.inf
        return moves

    # The outer kernel runs as plain Python here, so that it calls the altered parts.
    forward = inspect.unwrap(lattice_passes.lattice_forward)
    monkeypatch.setattr(lattice_sweep, "lattice_forward", forward)
    monkeypatch.setattr(lattice_passes, "row_after", altered_row)
    monkeypatch.setattr(lattice_passes, "best_moves", altered_moves)
    if without == "limits' lines":
        monkeypatch.setattr(lattice_terms, "moves_of", only_allowed_trades)
    if without == "nothing":
        assert_any_lattice_bounds(solved_cases(**SHORT))
    else:
        with pytest.raises(AssertionError, match="A false bound"):
            assert_any_lattice_bounds(solved_cases(**SHORT))


@pytest.mark.parametrize("path", LATTICE_PATHS)
@pytest.mark.parametrize("shape", SHAPES[1:], ids=str)
def test_every_level_holds_the_optimum_and_the_last_one_meets_it(shape, path):
    for seed, (request, optimum) in enumerate(solved_cases(**shape)[:150]):
        run, slack = run_of(request), noise(request, optimum)
        with ExitStack() as stack:
            for name in {"many lattices", path}:
                for forced in LATTICE_PATHS[name](random.Random(seed)):
                    stack.enter_context(forced)
            for bound in certified.bounds(run, 1e-12):
                assert run.lower_bound - 10 * slack <= optimum <= bound + slack, request
                run.tighten(bound)
        assert run.upper_bound <= run.lower_bound + 1e3 * slack, request


@pytest.mark.parametrize("gap", [0.3, 1e-3, 1e-6])
def test_a_loose_gap_gives_true_bounds(gap):
    for request, optimum in solved_cases(**SHAPES[1])[:150]:
        result = solve(request | {"options": {"gap": gap}})
        assert_honest(request, result, optimum)
        assert result.gap <= gap


def test_exact_finds_the_optimum():
    for request, optimum in solved_cases(**SHAPES[1])[:150]:
        result = solve(request | {"method": "exact", "options": {"gap": 0.1}})
        assert naive.allowed(request, result.schedule)
        assert result.lower_bound == pytest.approx(optimum, abs=10 * noise(request, optimum))


def optimum_by_trades(request):
    """`naive.optimum`, for more lots than a square table could hold."""
    quantity, lot = request["quantity"], request["lot_size"]
    least, most = request["min_trade"], request["max_per_step"]
    sold = np.array([*range(0, quantity, lot), quantity])
    g, values = naive.penalty(request)(sold), np.where(sold == 0, 0.0, -np.inf)
    for step, depth in enumerate(naive.depths(request)):
        before = values.copy()
        for lots in range(least // lot, most // lot + 2):
            trades = sold[lots:] - sold[:-lots]
            totals = before[:-lots] + naive.earnings(request, step, trades, depth * g[lots:])
            fits = (least <= trades) & (trades <= most)
            values[lots:] = np.maximum(values[lots:], np.where(fits, totals, -np.inf))
        values -= request["risk_aversion"] * naive.step_variance(request, step, sold)
    return values[-1]


@pytest.mark.parametrize("side", ["sell", "buy"])
def test_both_methods_meet_a_plain_recurrence_on_a_day_with_a_fee_and_a_least_trade(side):
    request = DAY | {"side": side, "lot_size": 350, "fee_per_trade": 90, "min_trade": 6000}
    request |= {"max_per_step": 40_000, "risk_aversion": 1.5e-7, "options": {"gap": 1e-12}}
    optimum = optimum_by_trades(request)
    for method in ("certified", "exact"):
        result = solve(request | {"method": method})
        assert_honest(request, result, optimum)
        assert result.optimal
        assert result.lower_bound == pytest.approx(optimum, rel=1e-12)


@pytest.mark.parametrize("min_trade", [1282, 2564, 5128])
def test_a_plateau_of_ties_is_proved_on_a_coarse_lattice(min_trade):
    """Flat prices and a small fee: it hardly matters which steps rest, so little is pruned."""
    caps = np.random.default_rng(0).integers(3500, 9000, 390).tolist()
    request = {"prices": [100] * 390, "quantity": 10**6, "impact_bps": 30, "max_per_step": caps}
    request |= {"penalty": {"kind": "power"}, "fee_per_trade": 2.5, "min_trade": min_trade}
    result = solve(request | {"options": {"time_limit": 100}}, memory_mb=300)
    assert result.optimal
    assert naive.allowed(request, result.schedule)


@pytest.mark.parametrize("method", ["certified", "exact"])
def test_a_memory_budget_leaves_a_true_gap(method):
    request = {"prices": [100] * 300, "quantity": 10**6, "impact_bps": 30, "fee_per_trade": 9}
    request |= {"penalty": {"kind": "power"}, "min_trade": 3000}
    result = solve(request | {"method": method}, memory_mb=1)
    assert (result.stopped_by, result.optimal) == ("memory_limit", False)
    assert_honest(request, result, solve(request | {"options": {"gap": 1e-7}}).lower_bound)
