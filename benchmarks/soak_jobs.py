"""The soak's requests, and how it knows a right answer."""

import math
import random
from contextlib import suppress
from typing import get_args

from pydantic import ValidationError

from blocksale import Request, evaluate, simulate_prices, solve
from blocksale.schema.request import Method
from tests.harness import Json
from tests.samples import long_job

KINDS = {"paper's model": 400, "desk sale": 270, "desk purchase": 270, "frontier": 57, "long": 3}
_TIME_LIMIT = 20


def make_case(seed: str) -> tuple[str, Json, Json]:
    """A kind of job, a request of it, and the library's result."""
    rng = random.Random(seed)
    (kind,) = rng.choices(list(KINDS), list(KINDS.values()))
    while True:
        request = _request(kind, rng)
        with suppress(ValidationError):  # limits drawn at random may leave no schedule
            return kind, request, solve(Request.model_validate(request)).model_dump()


def _request(kind: str, rng: random.Random) -> Json:
    if kind == "long":  # it runs until its time limit, so kills catch it running
        return long_job(seconds=0.5)
    steps, quantity = rng.choice([1, 5, 13, 39]), rng.randint(1, 5000)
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
    order = {name: value for name, value in request.items() if name not in ("method", "options")}
    schedules = [each["schedule"] for each in [result, *(result["frontier"] or [])]]
    checks = [evaluate(order | {"schedule": schedule}) for schedule in schedules]
    if not all(check.allowed for check in checks):
        return False
    if not math.isclose(checks[0].objective, result["lower_bound"], rel_tol=1e-12):
        return False
    both = (result, expected)
    if any(each["stopped_by"] == "time_limit" for each in both):
        return max(each["lower_bound"] for each in both) <= min(
            each["upper_bound"] for each in both
        )
    return result | {"seconds": 0} == expected | {"seconds": 0}
