"""Seeded orders of the kinds that a desk sends."""

import math

import numpy as np

from tests.harness import Json

_DAILY_VOLATILITY_BPS = 200
_STEPS_IN_A_DAY = 390
PRICES = ("flat", "drifting", "tick-rounded", "moving")
PENALTIES = ("power law", "slopes", "stairs")


def volume_curve(steps: int, total: float, seed: int = 0) -> np.ndarray:
    """Heavy at each day's open and close, with some noise."""
    time_of_day = np.arange(steps) % _STEPS_IN_A_DAY / min(steps, _STEPS_IN_A_DAY)
    curve = (1 + 6 * (time_of_day - 0.5) ** 2) * np.random.default_rng(seed).lognormal(
        0, 0.2, steps
    )
    return np.ceil(total * curve / curve.sum())


def step_volatility(steps: int) -> float:
    return _DAILY_VOLATILITY_BPS / math.sqrt(min(steps, _STEPS_IN_A_DAY))


def desk_order(steps: int, quantity: int, exponent: float = 0.5) -> Json:
    """A tenth of the volume on flat prices, with temporary impact, risk and caps."""
    return {
        "prices": [100.0] * steps,
        "quantity": quantity,
        "volumes": volume_curve(steps, 10 * quantity).tolist(),
        "max_participation": 0.25,
        "impact_bps": 30,
        "penalty": {"kind": "power", "exponent": exponent},
        "temporary_impact": {"bps": 10, "participation": 0.1, "exponent": 0.5},
        "volatility_bps": 127 / math.sqrt(steps),
        "risk_aversion": 0.1 / quantity,
    }


def realistic_order(seed: int) -> tuple[Json, str, str]:
    """An order, with the kind of its prices and of its penalty. Some have no allowed schedule."""
    rng = np.random.default_rng(seed)
    steps = round(78 * (5000 / 78) ** rng.random())
    quantity, share = round(10 ** rng.uniform(4.5, 7.5)), rng.uniform(0.01, 0.12)
    prices, penalty = str(rng.choice(PRICES)), str(rng.choice(PENALTIES))
    order = {
        "side": str(rng.choice(["sell", "buy"])),
        "prices": _prices(rng, prices, steps).tolist(),
        "quantity": quantity,
        "volumes": volume_curve(steps, quantity / share, seed).tolist(),
        "penalty": _penalty(rng, penalty, quantity),
        "impact_bps": round(5 * 30 ** rng.random(), 1),
    }
    order |= _limits(rng, steps, quantity, share)
    return order | (_costs(rng, order) if rng.random() < 0.6 else {}), prices, penalty


def _prices(rng: np.random.Generator, kind: str, steps: int) -> np.ndarray:
    first = round(10 ** rng.uniform(1, 2.7), 2)
    if kind in ("flat", "drifting"):
        drift = rng.choice([-1, 1]) * 1e-4 * 30 ** rng.random() if kind == "drifting" else 0
        return first * (1 + drift * np.linspace(0, 1, steps))
    walk = first * np.exp(np.cumsum(rng.normal(0, step_volatility(steps) / 1e4, steps)))
    return walk.round(2) if kind == "tick-rounded" else walk


def _penalty(rng: np.random.Generator, kind: str, quantity: int) -> Json:
    if kind == "power law":
        return {"kind": "power", "exponent": float(rng.choice([0.5, 0.5, 0.6, 1]))}
    rungs = rng.integers(3, 11)
    sizes, rises = rng.uniform(0.3, 1, (2, rungs)).cumsum(axis=1)
    knots, levels = np.ceil(quantity * sizes / sizes[-1]), 0.9 * rises / rises[-1]
    if kind == "stairs":  # an order book's ladder: each rung is level, and the next a share away
        knots = np.column_stack((knots, knots + 1)).ravel()[:-1]
        levels = np.repeat(np.append(0, levels[:-1]), 2)[1:]
    return {"kind": "table", "points": [[0, 0], *np.column_stack((knots, levels)).tolist()]}


def _limits(rng: np.random.Generator, steps: int, quantity: int, share: float) -> Json:
    limits: Json = {}
    if rng.random() < 0.5:
        limits["max_participation"] = round(share * rng.uniform(1.3, 4), 3)
    if rng.random() < 0.4:
        limits["lot_size"] = 100
    if rng.random() < 0.15:
        limits["min_per_step"] = int(quantity / steps * rng.uniform(0.1, 0.4))
    if rng.random() < 0.25:
        name, done = ("min_done", 0.6) if rng.random() < 0.5 else ("max_done", 0.4)
        limits[name] = [round(done * quantity) if t == steps // 2 else None for t in range(steps)]
    return limits


def _costs(rng: np.random.Generator, order: Json) -> Json:
    steps, costs = len(order["prices"]), {"half_spread_bps": round(rng.uniform(0.5, 5), 1)}
    if rng.random() < 0.9:
        exponent = float(rng.choice([0.5, 0.6, 1]))
        costs["temporary_impact"] = {"bps": round(rng.uniform(3, 25), 1), "exponent": exponent}
    if rng.random() < 0.6:
        urgency = str(rng.choice(["low", "medium", "high"]))
        costs |= {"volatility_bps": step_volatility(steps), "urgency": urgency}
    if rng.random() < 0.15:
        costs["fee_per_trade"] = float(rng.choice([0.5, 1, 5]))
    if rng.random() < 0.15:
        costs["min_trade"] = int(rng.choice([100, 200, 500]))
    return costs


def large_block(steps: int, quantity: int, steps_in_a_day: int = 78) -> Json:
    """The square-root model, for a tenth of the volume, whose impact halves in a day."""
    days = steps / steps_in_a_day
    volume = 10 * quantity / days
    displacement = 0.7 * _DAILY_VOLATILITY_BPS
    return desk_order(steps, quantity) | {
        "impact_bps": displacement / 3 * math.sqrt(quantity / volume),
        "temporary_impact": {"bps": 10, "participation": 0.1, "exponent": 0.6},
        "transient_impact": {
            "bps": displacement * 2 / 3,
            "shares": volume,
            "half_life": steps_in_a_day,
        },
    }


def realistic_large_block(seed: int) -> tuple[Json, str, str]:
    """An order of one to forty days with transient impact, and at times even execution."""
    rng = np.random.default_rng(seed)
    days, steps_in_a_day = round(40 ** rng.random()), int(rng.choice([1, 13, 13, 26, 78]))
    steps = max(days * steps_in_a_day, 2)
    quantity, share = round(10 ** rng.uniform(5, 7.7)), rng.uniform(0.03, 0.2)
    prices = str(rng.choice(PRICES, p=[0.55, 0.15, 0.15, 0.15]))
    penalty = str(rng.choice(PENALTIES, p=[0.8, 0.1, 0.1]))
    volume = quantity / share / days
    displacement = 0.7 * _DAILY_VOLATILITY_BPS * rng.uniform(0.5, 1.5)
    order = {
        "side": str(rng.choice(["sell", "buy"])),
        "prices": _prices(rng, prices, steps).tolist(),
        "quantity": quantity,
        "volumes": volume_curve(steps, quantity / share, seed).tolist(),
        "penalty": _penalty(rng, penalty, quantity),
        "impact_bps": displacement / 3 * math.sqrt(quantity / volume),
        "transient_impact": {
            "bps": displacement * 2 / 3,
            "shares": volume,
            "exponent": float(rng.choice([0.5, 0.5, 0.6, 1])),
            "half_life": steps_in_a_day * 10 ** rng.uniform(-1, 0.5),
            "initial": volume * share * (rng.random() < 0.2),
        },
        "execution": "even" if steps_in_a_day == 1 or rng.random() < 0.3 else "instant",
    }
    order |= _limits(rng, steps, quantity, share) | _costs(rng, order)
    if "urgency" in order:
        order["volatility_bps"] = _DAILY_VOLATILITY_BPS / math.sqrt(steps_in_a_day)
    return order, prices, penalty
