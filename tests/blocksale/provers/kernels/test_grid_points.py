import numpy as np
import pytest

from blocksale.provers.graded.grids import covering_grid
from blocksale.provers.graded.kernels.grid_points import penalty_at, points_of_row
from blocksale.provers.graded.sweep import market_of, point_cache
from tests import naive
from tests.blocksale.checks import run_of, solved_cases


def test_every_form_of_g_agrees_with_the_formula():
    for request, _ in solved_cases(200):
        curve, sold = run_of(request).problem.curve, np.linspace(0, request["quantity"], 9)
        expected = pytest.approx(naive.penalty(request)(sold), abs=1e-14)
        assert [penalty_at(curve, each) for each in sold] == expected
        assert curve.at(sold) == expected


def test_the_slope_is_the_derivative_of_g():
    for request, _ in solved_cases(200):
        sold, g = request["quantity"] * 0.61803, naive.penalty(request)
        slope = run_of(request).problem.curve.slope(np.array([sold]))[0]
        assert slope == pytest.approx((g(sold + 1e-6) - g(sold - 1e-6)) / 2e-6, rel=1e-3, abs=1e-9)


def test_a_grids_penalty_never_falls_and_its_chords_stay_under_g():
    for request, _ in solved_cases(400, limited=True):
        run, lot = run_of(request), request.get("lot_size", 1)
        grid = covering_grid(run.problem.limits, run.schedule)
        cache = point_cache(run.problem, grid)
        for row in np.flatnonzero(grid.stop > grid.first):
            points = points_of_row(market_of(run.problem), grid, cache, row)
            own = slice(grid.first[row], grid.stop[row])
            sold, lowered = (grid.anchor[row] + grid.offsets[own]) * lot, points.penalty[own]
            whole = np.arange(max(sold[0], 0), min(sold[-1], request["quantity"]) + 1, lot)
            assert (np.diff(lowered) >= 0).all()
            assert (np.interp(whole, sold, lowered) <= naive.penalty(request)(whole) + 1e-14).all()
