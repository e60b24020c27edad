import math
from statistics import NormalDist

import pytest
from pydantic import ValidationError

from blocksale import evaluate, solve
from tests import naive
from tests.blocksale.desk_day import DAY
from tests.random_requests import random_request

ALMGREN_CHRISS = {
    "prices": [50] * 5,
    "quantity": 10**6,
    "impact_bps": 50,
    "penalty": {"kind": "power", "exponent": 1},
    "half_spread_bps": 12.5,
    "temporary_impact": {"bps": 45, "shares": 100_000, "exponent": 1},
    "volatility_bps": 190,
}


def test_almgren_and_chriss_at_95_percent():
    result = solve(ALMGREN_CHRISS | {"confidence": 0.95})
    assert result.cost_at_risk_bps * 5000 == pytest.approx(1_877_136, abs=1)
    assert result.model.risk_aversion == pytest.approx(1.694e-6, abs=0.0005e-6)
    assert (result.optimal, result.stopped_by, result.notes) == (True, "finished", [])
    again = solve(ALMGREN_CHRISS | {"risk_aversion": result.model.risk_aversion})
    assert again.lower_bound == pytest.approx(result.lower_bound, rel=1e-9)


def test_no_schedule_at_all_has_less_cost_at_risk():
    """Fees, lots and concave impact give these orders several balances."""
    tried = 0
    for seed in range(60):
        order = random_request(seed, steps=4, quantity=12, limited=seed % 2, costs=True)
        order.pop("risk_aversion", None)
        confidence = (0.51, 0.6, 0.8, 0.999)[seed % 4]
        order |= {"volatility_bps": (20, 300, 3000)[seed % 3], "confidence": confidence}
        z, side = NormalDist().inv_cdf(confidence), -1 if order.get("side") == "buy" else 1
        notional = order["prices"][0] * order["quantity"]
        costs = [
            side * notional - naive.proceeds(order, x) + z * math.sqrt(naive.variance(order, x))
            for x in naive.schedules(order)
        ]
        if costs:
            tried += 1
            result = solve(order)
            assert result.cost_at_risk_bps == pytest.approx(1e4 * min(costs) / notional, abs=2e-3)
            assert "cut short" not in " ".join(result.notes), seed
    assert tried > 30


def test_the_cost_at_risk_is_at_95_percent_unless_a_confidence_is_given():
    for fields, confidence, z in (({}, 0.95, 1.644854), ({"confidence": 0.99}, 0.99, 2.326348)):
        result = solve(DAY | fields)
        assert result.model.confidence == confidence
        assert result.cost_at_risk_bps == pytest.approx(result.shortfall_bps + z * result.risk_bps)
        priced = evaluate(DAY | fields | {"schedule": result.schedule})
        assert priced.cost_at_risk_bps == result.cost_at_risk_bps
    assert priced.objective == pytest.approx(priced.proceeds - z * priced.risk)
    riskless = solve(DAY | {"volatility_bps": None})
    assert (riskless.cost_at_risk_bps, riskless.model.confidence) == (None, None)


def test_a_horizon_that_is_long_enough_changes_nothing():
    short = solve(ALMGREN_CHRISS | {"prices": [50] * 30, "confidence": 0.9})
    long = solve(ALMGREN_CHRISS | {"prices": [50] * 60, "confidence": 0.9})
    assert long.cost_at_risk_bps == pytest.approx(short.cost_at_risk_bps, abs=1e-3)


def test_another_method_is_measured_at_the_aversion_that_it_picks():
    best, twap = (solve(DAY | {"confidence": 0.8, "method": m}) for m in ("certified", "twap"))
    assert twap.schedule == twap.benchmarks.uniform.schedule
    assert twap.model.risk_aversion == pytest.approx(best.model.risk_aversion, rel=1e-3)
    assert twap.upper_bound == pytest.approx(best.upper_bound)


def test_a_cancel_gives_a_true_result_and_progress_gives_no_bound_of_another_objective():
    seen = []
    result = solve(DAY | {"confidence": 0.9}, on_progress=seen.append)
    assert [each.fraction for each in seen] == sorted(each.fraction for each in seen)
    assert all(each.upper_bound >= result.lower_bound for each in seen if each.upper_bound)

    seen.clear()
    result = solve(
        DAY | {"confidence": 0.9},
        on_progress=seen.append,
        should_stop=lambda: seen[-1].fraction > 0.2,
    )
    assert result.stopped_by == "cancel"
    assert "cut short" in " ".join(result.notes)
    optimum = solve(DAY | {"risk_aversion": result.model.risk_aversion})
    assert result.lower_bound <= optimum.upper_bound
    assert result.upper_bound >= optimum.lower_bound


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"confidence": 0.5}, "greater than 0.5"),
        ({"urgency": "low"}, "urgency and confidence each set"),
        ({"risk_aversion": 0}, "risk_aversion and confidence each set"),
        ({"volatility_bps": None}, "add volatility_bps"),
        ({"method": "ts1", "temporary_impact": None}, "ts1 cannot honour confidence"),
    ],
)
def test_refusals(fields, words):
    with pytest.raises(ValidationError, match=words):
        solve(DAY | {"confidence": 0.9} | fields)
