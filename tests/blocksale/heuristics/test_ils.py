import numpy as np
import pytest

from blocksale import simulate_prices, solve
from blocksale.heuristics import ils
from tests import naive


def rescanning_ils(request, schedule):
    """The paper's loop: price every shift between neighbours, and make the best."""
    size = 1 << (request["quantity"].bit_length() - 1)
    shifts = np.diff(np.eye(len(schedule), dtype=int), axis=0)
    while size:
        moved = [(schedule + way * size * shift).tolist() for shift in shifts for way in (-1, 1)]
        allowed = [schedule, *(each for each in moved if naive.allowed(request, each))]
        best = max(allowed, key=lambda each: naive.proceeds(request, each))
        size //= 2 if best is schedule else 1
        schedule = best
    return schedule


@pytest.mark.parametrize("limits", [{}, {"min_per_step": 3, "max_per_step": 250}], ids=str)
@pytest.mark.parametrize("start", ["uniform", "fire_sale"])
def test_it_makes_the_moves_of_a_full_rescan(monkeypatch, limits, start):
    monkeypatch.setattr(ils, "_MOVES_PER_CHUNK", 3)
    for seed in range(12):
        steps, kind = 1 + seed % 9, ["rational", "sqrt", "arctan", "power"][seed % 4]
        request = {"prices": simulate_prices(steps, seed=seed), "penalty": {"kind": kind}, **limits}
        request["quantity"] = 61 * steps + seed
        schedule = solve(request | {"method": start}).schedule
        options = {"start": schedule} if start == "fire_sale" else {}
        result = solve(request | {"method": "ils", "options": options})
        assert result.schedule == rescanning_ils(request, schedule)
