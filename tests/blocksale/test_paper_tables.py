"""The paper's quick cells. `make paper` checks them all."""

import pytest

from blocksale import solve
from tests.published import CALIBRATION, QUALITY, TOLERANCE


@pytest.mark.parametrize("row", CALIBRATION + QUALITY, ids=lambda row: row.name)
def test_the_fire_sale_the_uniform_sale_and_the_closed_form(row):
    best = solve(row.request)
    ours = {
        "fire_sale": best.benchmarks.fire_sale.proceeds,
        "uniform": best.benchmarks.uniform.proceeds,
        "closed_form": best.paper_bounds.closed_form,
    }
    assert best.gap <= 1e-9
    for column in ours.keys() & row.figures.keys():
        distance = 100 * abs(ours[column] / best.lower_bound - 1)
        assert distance == pytest.approx(row.figures[column], abs=TOLERANCE)


@pytest.mark.parametrize("method", ["ils", "ts1", "ts2"])
@pytest.mark.parametrize(
    "row", [row for row in QUALITY if row.steps**2 * row.quantity <= 10**11], ids=lambda r: r.name
)
def test_the_heuristics(row, method):
    result = solve(row.request | {"method": method})
    distance = 100 * (1 - result.lower_bound / result.upper_bound)
    assert result.stopped_by == "finished"
    assert distance == pytest.approx(row.figures[method] or 0, abs=TOLERANCE)
