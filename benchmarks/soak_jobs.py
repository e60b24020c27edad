"""The soak's requests, and how it knows a right answer."""

import math
import random
from contextlib import suppress
from typing import get_args

from pydantic import ValidationError

from blocksale import evaluate, simulate_prices, solve, solve_basket
from blocksale.schema.request import Method
from tests.harness import Json
from tests.samples import long_job

KINDS = {"paper's model": 350, "desk sale": 245, "desk purchase": 245, "frontier": 57, "long": 3}
KINDS |= {"basket": 100}
_STEPS = [1, 5, 13, 39]
_TIME_LIMIT = 20


def make_case(seed: str) -> tuple[str, Json, Json]:
    """A kind of job, a request of it, and the library's result."""
    rng = random.Random(seed)
    (kind,) = rng.choices(list(KINDS), list(KINDS.values()))
    solver = solve_basket if kind == "basket" else solve
    while True:
        steps = rng.choice(_STEPS)
        request = _basket(steps, rng) if kind == "basket" else _request(kind, steps, rng)
        with suppress(ValidationError):  # limits drawn at random may leave no schedule
            return kind, request, solver(request).model_dump()


def _basket(steps: int, rng: random.Random) -> Json:
    sides = rng.choices(["desk sale", "desk purchase"], k=rng.randint(1, 6))
    orders = [_order(_request(side, steps, rng)) for side in sides]
    return {
        "orders": [
            order | {"security": f"S{n}", "urgency": None} for n, order in enumerate(orders)
        ],
        "factor_loadings": [[rng.uniform(0, 0.7), rng.uniform(-0.5, 0.5)] for _ in orders],
        "urgency": rng.choice(["low", "medium", "high"]),
        "options": {"time_limit": 2, "gap": 1e-6},  # with fees, the gap may never close
    }


def _order(request: Json) -> Json:
    return {name: value for name, value in request.items() if name not in ("method", "options")}


def _request(kind: str, steps: int, rng: random.Random) -> Json:
    if kind == "long":  # it runs until its time limit, so kills catch it running
        return long_job(seconds=0.5)
    quantity = rng.randint(1, 5000)
    request = {
        "prices": simulate_prices(steps, seed=rng.randrange(10**6)),
        "quantity": quantity,
        "impact_bps": rng.randint(10, 500),
        "penalty": {"kind": rng.choice(["rational", "sqrt", "arctan", "power"])},
        "volumes": [rng.randint(1, 20) * quantity for _ in range(steps)],
        "method": rng.choice(get_args(Method)),
        "options": {"time_limit": _TIME_LIMIT},
    }
    if rng.random() < 0.3:
        request |= {"lot_size": 10, "max_per_step": 2 * quantity // steps + 20}
    if kind == "paper's model":
        return request

    request |= {
        "side": "buy" if kind == "desk purchase" else "sell",
        "method": rng.choice(["certified"] * 6 + ["twap", "vwap"]),
        "temporary_impact": {"bps": rng.randint(1, 30), "exponent": rng.choice([0.5, 0.6, 1])},
        "volatility_bps": rng.randint(1, 30),
    }
    terms = {
        "half_spread_bps": rng.randint(1, 5),
        "urgency": rng.choice(["low", "medium", "high"]),
        "fee_per_trade": rng.randint(1, 20),
        "min_trade": 1 + quantity // (2 * steps),
        "min_done": [quantity // 2 if step == steps // 2 else None for step in range(steps)],
        "max_participation": 0.2,
    }
    request |= {name: value for name, value in terms.items() if rng.random() < 0.3}
    if kind == "frontier":
        request |= {"side": rng.choice(["buy", "sell"]), "method": "certified"}
        request["options"]["frontier"] = rng.randint(2, 4)
    return request


def is_right(request: Json, result: Json, expected: Json) -> bool:
    """Its schedules keep the limits, and it is the library's result, or agrees with that."""
    if not (_is_sound_basket if "orders" in request else _is_sound)(request, result):
        return False
    both = (result, expected)
    if any(each["stopped_by"] == "time_limit" for each in both):
        return max(each["lower_bound"] for each in both) <= min(
            each["upper_bound"] for each in both
        )
    return result | {"seconds": 0} == expected | {"seconds": 0}


def _is_sound(request: Json, result: Json) -> bool:
    schedules = [each["schedule"] for each in [result, *(result["frontier"] or [])]]
    checks = [evaluate(_order(request) | {"schedule": schedule}) for schedule in schedules]
    is_priced_right = math.isclose(checks[0].objective, result["lower_bound"], rel_tol=1e-12)
    return is_priced_right and all(check.allowed for check in checks)


def _is_sound_basket(basket: Json, result: Json) -> bool:
    plans = zip(basket["orders"], result["orders"], strict=True)
    checks = [evaluate(order | {"schedule": plan["schedule"]}) for order, plan in plans]
    charge = result["model"]["risk_aversion"] * result["risk"] ** 2
    error = sum(check.proceeds for check in checks) - charge - result["lower_bound"]
    return abs(error) <= 1e-12 * result["notional"] and all(check.allowed for check in checks)
