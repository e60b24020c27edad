import numpy as np
import pytest

from blocksale import evaluate
from tests import naive
from tests.random_requests import random_request


def test_it_agrees_with_the_naive_twin():
    for seed in range(600):
        request = random_request(seed, steps=3, quantity=12, limited=True, costs=seed % 3 > 0)
        steps = len(request["prices"])
        schedule = np.random.default_rng(seed).multinomial(request["quantity"], [1 / steps] * steps)
        evaluation = evaluate(request | {"schedule": schedule})
        assert evaluation.allowed == naive.allowed(request, schedule.tolist())
        assert evaluation.proceeds == pytest.approx(naive.proceeds(request, schedule))
        assert evaluation.objective == pytest.approx(naive.objective(request, schedule))


def test_each_broken_constraint_is_listed_with_its_step():
    limits = {"min_per_step": 10, "max_per_step": 50, "lot_size": 10, "max_participation": 0.1}
    order = {"prices": [9] * 4, "quantity": 200, "volumes": [999, 999, 100, 999], **limits}
    violations = evaluate(order | {"schedule": [0, 60, 20, 15]}).violations
    assert [(each.constraint, each.step) for each in violations] == [
        ("quantity", None),
        ("min_per_step", 0),
        ("max_per_step", 1),
        ("max_participation", 2),
        ("lot_size", 3),
    ]


def test_each_broken_term_of_a_desk_is_listed_too():
    order = {"prices": [9] * 4, "quantity": 200, "impact_bps": 0, "volumes": [999, 999, 0, 999]}
    order |= {"min_trade": 20, "min_done": [None, 90, None, None], "max_done": [5, None, None, 200]}
    order |= {"temporary_impact": {"bps": 5}, "schedule": [10, 60, 30, 100]}
    assert [(each.constraint, each.step, each.message) for each in evaluate(order).violations] == [
        ("temporary_impact", 2, "Trades 30 shares where the market has no volume"),
        ("min_trade", 0, "Trades 10 shares, under the minimum of 20"),
        ("min_done", 1, "Has done 70 shares, under the milestone of 90"),
        ("max_done", 0, "Has done 10 shares, over the milestone of 5"),
    ]


def test_each_cost_is_what_its_formula_says():
    order = {"prices": [100, 110], "quantity": 300, "side": "buy", "schedule": [100, 200]}
    order |= {"impact_bps": 300, "penalty": {"kind": "power", "exponent": 1}, "fee_per_trade": 7}
    order |= {"temporary_impact": {"bps": 10, "shares": 100, "exponent": 2}, "half_spread_bps": 5}
    evaluation = evaluate(order | {"volatility_bps": 50, "risk_aversion": 0.01})
    costs = {"timing": 2000, "permanent": 100 + 660, "temporary": 10 + 88, "spread": 16, "fees": 14}
    assert dict(evaluation.costs) == pytest.approx(costs | {"transient": 0})
    assert evaluation.proceeds == pytest.approx(-30_000 - sum(costs.values()))
    assert evaluation.risk == pytest.approx(100)
    assert evaluation.objective == pytest.approx(evaluation.proceeds - 100)
