"""The bounds that need no recurrence."""

import numpy as np
import pytest

from blocksale import solve
from blocksale.provers.integral import integral_bound
from blocksale.provers.paper.bounds import paper_bounds
from tests import naive
from tests.blocksale.checks import assert_honest, run_of, signed_cases, solved_cases


@pytest.mark.parametrize("cases", [solved_cases, signed_cases])
@pytest.mark.parametrize("limited", [False, True])
def test_the_optimum_is_under_the_separable_bound_and_that_under_the_closed_form(limited, cases):
    for request, optimum in cases(600, limited=limited):
        problem = run_of(request).problem
        paper = paper_bounds(problem)
        assert optimum <= integral_bound(problem), request
        if paper.separable is None:
            assert (request["penalty"]["kind"], paper.closed_form) == ("table", None)
        else:
            assert optimum <= paper.separable <= paper.closed_form, request


def test_the_separable_bound_is_what_a_greedy_sale_of_small_pieces_earns():
    for request, _ in solved_cases(150):
        if request["penalty"]["kind"] != "table":
            trades = np.linspace(0, request["quantity"], 20_001)
            costs = np.outer(naive.depths(request), trades * naive.penalty(request)(trades))
            gains = np.diff(np.outer(request["prices"], trades) - costs)
            greedy = np.sort(gains, axis=None)[-20_000:].sum()
            assert paper_bounds(run_of(request).problem).separable == pytest.approx(
                greedy, rel=1e-4
            )


@pytest.mark.parametrize(("middle", "is_convex"), [(0.1, True), (0.25, True), (0.4, False)])
def test_a_table_that_flattens_has_no_paper_bounds_and_is_certified_instead(middle, is_convex):
    table = {"kind": "table", "points": [[0, 0], [50, middle], [100, 0.5]]}
    request = {"prices": [100, 101, 99], "quantity": 100, "penalty": table}
    result = solve(request | {"method": "ts1", "options": {"bound": "paper"}})
    assert_honest(request, result, naive.optimum(request))
    assert result.paper_bounds.separable == (result.upper_bound if is_convex else None)
    assert result.optimal != is_convex
