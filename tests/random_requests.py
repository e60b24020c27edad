"""Seeded small requests, for the property tests."""

import itertools
import math
import random

import numpy as np

from tests.naive import SHAPES, penalty


def random_request(seed, *, steps=12, quantity=400, limited=False, costs=False):
    """`limited` adds lots and limits per step; `costs` adds each term beyond the paper's."""
    rng = random.Random(seed)
    steps, quantity = rng.randint(1, steps), rng.randint(1, rng.choice([12, quantity, quantity]))
    quantity = max(quantity, 1)
    request = {"prices": _prices(rng, steps), "quantity": quantity}
    if rng.random() < 0.25:
        request["already_sold"] = rng.randint(1, quantity)
    request["penalty"] = _penalty(rng, quantity + request.get("already_sold", 0))
    size = rng.choice(["beta", "impact_bps", "floor_prices", None])
    if size == "beta":
        request["beta"] = rng.choice([0.01, 0.3, 0.99])
    elif size == "impact_bps" and penalty(request)(quantity) > 0:
        request["impact_bps"] = rng.choice([1, 150, 3000])
    elif size == "floor_prices":
        request["floor_prices"] = [p * rng.choice([0, 1, rng.random()]) for p in request["prices"]]
    if limited:
        request |= _limits(rng, steps, quantity)
    if costs:
        _add_costs(rng, request)
        _add_least_trade_and_milestones(rng, request)
    return request


def with_large_block_terms(request, seed):
    """The order with transient impact, even execution, or both."""
    rng, steps, quantity = (
        random.Random(f"large {seed}"),
        len(request["prices"]),
        request["quantity"],
    )
    terms = rng.choice(["transient", "even", "transient and even"])
    added = {"execution": "even"} if "even" in terms else {}
    if "transient" in terms:
        impact = {"bps": rng.choice([0.1, 30, 300, 5000]), "shares": rng.choice([1, quantity])}
        impact["exponent"] = rng.choice([0.05, 0.5, 0.5, 1, 1.5, 2])
        impact["half_life"] = _one_or_each(rng, steps, rng.choice([0, 0.3, 2, 1000]))
        impact["initial"] = rng.choice([0, 0, 0.5, 3 * quantity])
        added["transient_impact"] = impact
    if not request.keys() & {"beta", "impact_bps", "floor_prices"}:
        added["beta"] = 0.05
    return request | added


def _prices(rng, steps):
    shape = rng.choice(["flat", "calm", "wild", "ties", "two peaks"])
    if shape == "ties":
        return [float(rng.choice([99, 100, 101])) for _ in range(steps)]
    if shape == "two peaks":
        return [110.0, *[100.0] * (steps - 2), 110 + rng.uniform(-1e-6, 1e-6)][:steps]
    sigma = {"flat": 0, "calm": 0.003, "wild": 0.3}[shape]
    moves = itertools.accumulate(rng.gauss(0, sigma) for _ in range(steps))
    return [100 * math.exp(move) for move in moves]


def _penalty(rng, total):
    kind = rng.choice([*SHAPES, "power", "table", "table"])
    if kind == "power":
        return {"kind": kind, "exponent": rng.choice([0.05, 0.5, 1, 1.5, 3])}
    if kind == "table":
        knots = sorted({round(rng.uniform(0.1, total), rng.choice([1, 3])) for _ in range(6)})
        rises = [rng.choice([0, rng.random() ** 4]) for _ in range(len(knots) + 1)]
        levels = np.cumsum(rises) * 0.95 / (sum(rises) or 1)
        points = zip([*knots, total + 1], levels.tolist(), strict=True)
        return {"kind": kind, "points": [[0, 0], *map(list, points)]}
    calibration = rng.choice([{}, {"threshold": 0.75}, {"eta": 1}, {"level": total / 2}])
    return {"kind": kind, **calibration}


def _limits(rng, steps, quantity):
    even = quantity // steps + 1
    limits = {}
    if rng.random() < 0.5:
        limits["lot_size"] = rng.choice(
            [2, 3, 7, rng.randint(1, even), rng.randint(1, quantity + 3)]
        )
    if rng.random() < 0.4:
        each = [rng.choice([0, 0, rng.randint(0, even)]) for _ in range(steps)]
        limits["min_per_step"] = rng.choice([each, rng.randint(0, even // 2)])
    if rng.random() < 0.6:
        each = [rng.randint(even // 2, 4 * even) * (rng.random() > 0.15) for _ in range(steps)]
        limits["max_per_step"] = rng.choice([each, rng.randint(even - 1, 3 * even)])
    if rng.random() < 0.4:
        limits["volumes"] = [rng.randint(0, 30 * even) * (rng.random() > 0.1) for _ in range(steps)]
        limits["max_participation"] = rng.choice([0.1, 0.29, 0.57])
    return limits


def _one_or_each(rng, steps, size):
    return rng.choice([size, [size * rng.choice([0, 1, 2 * rng.random()]) for _ in range(steps)]])


def _add_costs(rng, request):
    steps, quantity = len(request["prices"]), request["quantity"]
    even = quantity // steps + 1
    if rng.random() < 0.4:
        request["side"] = "buy"
        request.pop("floor_prices", None)
    if rng.random() < 0.65:
        speed = {"bps": rng.choice([0.01, 3, 40, 300, 5000])}
        speed["exponent"] = rng.choice([0.05, 0.5, 0.6, 1, 1.5, 2])
        if rng.random() < 0.4:
            speed["shares"] = rng.choice([1, even, quantity])
        else:
            volumes = [rng.randint(1, 30 * even) * (rng.random() > 0.1) for _ in range(steps)]
            request.setdefault("volumes", volumes)
            speed |= rng.choice([{}, {"participation": 0.02}, {"participation": 1}])
        request["temporary_impact"] = speed
    if not request.keys() & {"beta", "impact_bps", "floor_prices"}:
        rises = penalty(request)(quantity) > 0
        request["impact_bps"] = rng.choice([0, 0, 5, 50]) if rises else 0
    if rng.random() < 0.4:
        request["half_spread_bps"] = _one_or_each(rng, steps, rng.choice([0, 0.5, 20, 4000]))
    if rng.random() < 0.4:
        request["fee_per_trade"] = 100 * even * rng.choice([0, 1e-8, 1e-4, 1e-3, 0.03, 2])
    if rng.random() < 0.55:
        volatility = rng.choice([1, 30, 1000])
        request["volatility_bps"] = _one_or_each(rng, steps, volatility)
        # Holding the whole block for one step is charged this fraction of its value.
        charge = rng.choice([0, 1e-8, 1e-4, 1e-3, 0.03, 3])
        request["risk_aversion"] = charge / (100 * quantity * (volatility / 1e4) ** 2)


def _add_least_trade_and_milestones(rng, request):
    steps, quantity = len(request["prices"]), request["quantity"]
    even = quantity // steps + 1
    if rng.random() < 0.4:
        sizes = [0, 2, rng.randint(1, even), rng.randint(1, 2 * even), rng.randint(1, quantity)]
        request["min_trade"] = rng.choice(sizes)
    # Both kinds lie around one path, so that most orders stay possible.
    path = [*sorted(rng.randint(0, quantity) for _ in range(steps - 1)), quantity]
    for name, direction in (("min_done", -1), ("max_done", 1)):
        if rng.random() < 0.3:
            density, slack = rng.choice([0.15, 0.4, 1]), rng.choice([0, even, 3 * even])
            marks = (min(max(y + direction * rng.randint(0, slack), 0), quantity) for y in path)
            request[name] = [y if rng.random() < density else None for y in marks]
