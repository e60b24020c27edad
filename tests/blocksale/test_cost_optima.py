"""Orders with a desk's costs, whose optimum independent solvers have placed in an interval."""

import json

import pytest
from pydantic import ValidationError

from blocksale import solve
from tests import naive
from tests.blocksale.test_optima import OUTSIDE
from tests.published import DATA

CASES = json.loads((DATA / "cost_optima.json").read_text())
LONG_CASES = OUTSIDE / "cost-optima.json"  # too large to keep in the repository


def each_case(*groups):
    cases = [case for case in CASES if case["group"] in groups]
    return pytest.mark.parametrize("case", cases, ids=lambda case: case["name"])


def assert_meets(case, **fields):
    request, (low, high) = case["request"], case["optimum"]
    result = solve(request | fields)
    assert naive.allowed(request, result.schedule), case["name"]
    assert result.lower_bound == pytest.approx(naive.objective(request, result.schedule), rel=1e-12)
    assert result.gap <= 1e-9, case["name"]
    assert result.lower_bound <= high + 1e-12 * abs(high), case["name"]
    assert result.upper_bound >= low - 1e-12 * abs(low), case["name"]
    return result


@each_case("published", "small", "large")
def test_certified_proves_the_known_optimum(case):
    assert_meets(case)


@each_case("small")
def test_exact_finds_the_known_optimum(case):
    found = assert_meets(case, method="exact").lower_bound
    assert found == pytest.approx(case["optimum"][0], rel=1e-11)


@each_case("impossible")
def test_an_impossible_order_is_refused_for_its_limits(case):
    with pytest.raises(ValidationError, match=r"shares.*type=refused"):
        solve(case["request"])


@each_case("published")
def test_almgren_and_chriss_are_a_special_case(case):
    result = assert_meets(case, options={"gap": 1e-12})
    assert sum(dict(result.costs).values()) == pytest.approx(case["expected_cost"], abs=20)
    assert result.risk == pytest.approx(case["risk"], abs=20)
    trades = case["first_trades"]
    assert result.schedule[: len(trades)] == pytest.approx(trades, abs=10)


@pytest.mark.skipif(not LONG_CASES.exists(), reason="The long cases are not beside this checkout")
def test_certified_proves_the_known_optima_of_long_days():
    kept = {case["name"] for case in CASES}
    cases = [c for c in json.loads(LONG_CASES.read_text())["cases"] if c["name"] not in kept]
    assert cases
    for case in cases:
        assert_meets(case)
