import numpy as np
import pytest

from blocksale import evaluate
from tests import naive


def test_it_agrees_with_the_naive_twin():
    for seed in range(600):
        request = naive.random_request(seed, steps=3, quantity=12, limited=True)
        steps = len(request["prices"])
        schedule = np.random.default_rng(seed).multinomial(request["quantity"], [1 / steps] * steps)
        evaluation = evaluate(request | {"schedule": schedule})
        assert evaluation.allowed == naive.allowed(request, schedule.tolist())
        assert evaluation.proceeds == pytest.approx(naive.proceeds(request, schedule))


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
