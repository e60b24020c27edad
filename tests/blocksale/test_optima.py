"""Requests whose optimum an independent solver has placed in an interval."""

import csv
import json
from pathlib import Path

import pytest

from blocksale import solve
from tests.blocksale.checks import assert_honest
from tests.published import DATA

CASES = json.loads((DATA / "optima.json").read_text())
# Cases on real bars use other people's data, which is kept outside the repository.
OUTSIDE = Path(__file__).resolve().parents[3] / "shared"


def assert_meets(request, interval):
    result = solve(request)
    assert_honest(request, result)
    assert result.gap <= 1e-9
    assert result.lower_bound <= interval[1] * (1 + 1e-12)
    assert result.upper_bound >= interval[0] * (1 - 1e-12)
    return result


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_certified_proves_the_known_optimum(case):
    assert_meets(case["request"], case["optimum"])


@pytest.mark.parametrize(
    "case", [c for c in CASES if c["group"] == "small"], ids=lambda c: c["name"]
)
def test_exact_finds_the_known_optimum(case):
    result = assert_meets(case["request"] | {"method": "exact"}, case["optimum"])
    assert result.lower_bound == pytest.approx(case["optimum"][0], rel=1e-12)


@pytest.mark.skipif(not OUTSIDE.exists(), reason="The real bars are not beside this checkout")
def test_certified_proves_the_known_optima_on_real_bars():
    cases = [c for c in json.loads((OUTSIDE / "optima.json").read_text())["cases"] if "market" in c]
    assert cases
    for case in cases:
        market = case["market"]
        rows = list(csv.DictReader((OUTSIDE / "prices" / market["file"]).read_text().splitlines()))
        rows = rows[market["first_row"] :][: market["rows"]]
        bars = {
            "prices": [float(row[market["price_column"]]) for row in rows],
            "volumes": [float(row[market["volume_column"]]) for row in rows],
        }
        assert_meets(case["request"] | bars, case["optimum"])
