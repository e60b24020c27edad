"""Slow, plain twins of the solver. They read a request as a dict and share no code with it."""

import itertools
import math
import random
from decimal import Decimal

import numpy as np

SHAPES = {
    "rational": (lambda z: 1 - 1 / (1 + z), lambda h: h / (1 - h)),
    "sqrt": (lambda z: 1 - 2 / (1 + np.sqrt(1 + z)), lambda h: 4 * h / (1 - h) ** 2),
    "arctan": (lambda z: np.arctan(z) * 2 / np.pi, lambda h: math.tan(h * math.pi / 2)),
}

INTEGRALS = {
    "rational": lambda z: z - math.log1p(z),
    "sqrt": lambda z: z - 4 * math.sqrt(1 + z) + 4 * math.log1p(math.sqrt(1 + z)),
    "arctan": lambda z: (2 * z * math.atan(z) - math.log1p(z * z)) / math.pi,
}


def penalty(request):
    spec = request.get("penalty", {"kind": "arctan"})
    seen = request.get("already_sold", 0)
    level, threshold = spec.get("level", seen + request["quantity"]), spec.get("threshold", 0.99)
    if spec["kind"] == "table":
        return lambda y: np.interp(seen + y, *zip(*spec["points"], strict=True))
    if spec["kind"] == "power":
        return lambda y: threshold * ((seen + y) / level) ** spec.get("exponent", 0.5)
    shape, inverse = SHAPES[spec["kind"]]
    return lambda y: shape(spec.get("eta", inverse(threshold) / level) * (seen + y))


def area(request, start, end):
    """The integral of g between two totals."""
    spec, g = request.get("penalty", {"kind": "arctan"}), penalty(request)
    seen = request.get("already_sold", 0)
    if spec["kind"] == "table":
        knots = [shares - seen for shares, _ in spec["points"] if start < shares - seen < end]
        cells = itertools.pairwise([start, *knots, end])
        return math.fsum((b - a) * (g(a) + g(b)) / 2 for a, b in cells)
    if spec["kind"] == "power":
        return (g(end) * (seen + end) - g(start) * (seen + start)) / (1 + spec.get("exponent", 0.5))
    level, threshold = spec.get("level", seen + request["quantity"]), spec.get("threshold", 0.99)
    eta, integral = (
        spec.get("eta", SHAPES[spec["kind"]][1](threshold) / level),
        INTEGRALS[spec["kind"]],
    )
    return (integral(eta * (seen + end)) - integral(eta * (seen + start))) / eta


def depths(request):
    prices = np.array(request["prices"], dtype=float)
    if "floor_prices" in request:
        return prices - request["floor_prices"]
    if request.get("impact_bps") == 0:
        return 0 * prices
    if "impact_bps" in request:
        return prices * request["impact_bps"] / 1e4 / penalty(request)(request["quantity"])
    return prices * request.get("beta", 0.9)


def step_limits(request):
    steps = len(request["prices"])
    least = np.broadcast_to(request.get("min_per_step", 0), steps)
    most = np.broadcast_to(request.get("max_per_step", request["quantity"]), steps)
    if "max_participation" in request:
        share = Decimal(str(request["max_participation"]))
        most = np.minimum(most, [int(Decimal(str(v)) * share) for v in request["volumes"]])
    if "temporary_impact" in request and "shares" not in request["temporary_impact"]:
        most = np.where(np.array(request["volumes"]) > 0, most, 0)
    return least, most


def milestones(request):
    nothing = [None] * len(request["prices"])
    return (
        [0 if y is None else y for y in request.get("min_done", nothing)],
        [math.inf if y is None else y for y in request.get("max_done", nothing)],
    )


def _at(request, name, step):
    value = request.get(name, 0)
    return value[step] if isinstance(value, list) else value


def earnings(request, step, x, lasting):
    """What a trade of x brings in at a step, where the lasting impact is `lasting` a share."""
    price, bps = request["prices"][step], _at(request, "half_spread_bps", step)
    if speed := request.get("temporary_impact"):
        size = speed.get("shares") or speed.get("participation", 0.1) * request["volumes"][step]
        if size:
            bps = bps + speed["bps"] * (x / size) ** speed.get("exponent", 0.5)
    sign = -1 if request.get("side") == "buy" else 1
    fee = request.get("fee_per_trade", 0) * (x > 0)
    return (sign * price - lasting - price * bps / 1e4) * x - fee


def step_variance(request, step, y):
    move = request["prices"][step] * _at(request, "volatility_bps", step) / 1e4
    return (move * (request["quantity"] - y)) ** 2


def transient(request, schedule):
    """What each trade pays for raising the unfaded shares."""
    impact, paid = request.get("transient_impact"), []
    if not impact:
        return 0
    power, unfaded = 1 + impact.get("exponent", 0.5), impact.get("initial", 0)
    for step, x in enumerate(schedule):
        paid.append((unfaded + x) ** power - unfaded**power)
        half_life = _at(impact, "half_life", step)
        unfaded = (unfaded + x) * 0.5 ** (1 / half_life) if half_life else 0
    price = request["prices"][0] * impact["bps"] / 1e4
    return price / impact["shares"] ** (power - 1) * math.fsum(paid) / power


def proceeds(request, schedule):
    g, sold = penalty(request), itertools.accumulate(schedule)
    earned = [-transient(request, schedule)]
    for t, (c, x, y) in enumerate(zip(depths(request), schedule, sold, strict=True)):
        is_even = x and request.get("execution") == "even"
        earned.append(
            earnings(request, t, x, c * (area(request, y - x, y) / x if is_even else g(y)))
        )
    return math.fsum(earned)


def variance(request, schedule):
    steps = list(enumerate(zip(schedule, itertools.accumulate(schedule), strict=True)))
    # Simpson's rule is exact for the square of shares that fall evenly.
    rule = {0: 1 / 6, 0.5: 4 / 6, 1: 1 / 6} if request.get("execution") == "even" else {0: 1}
    return math.fsum(
        weight * step_variance(request, t, y - back * x)
        for t, (x, y) in steps
        for back, weight in rule.items()
    )


def objective(request, schedule):
    charge = request.get("risk_aversion", 0) * variance(request, schedule)
    return proceeds(request, schedule) - charge


def allowed(request, schedule):
    quantity, lot = request["quantity"], request.get("lot_size", 1)
    sold = list(itertools.accumulate(schedule))
    return (
        sum(schedule) == quantity
        and all(a <= x <= b for x, a, b in zip(schedule, *step_limits(request), strict=True))
        and all(y % lot == 0 or y == quantity for y in sold)
        and all(x == 0 or x >= request.get("min_trade", 0) for x in schedule)
        and all(a <= y <= b for y, a, b in zip(sold, *milestones(request), strict=True))
    )


def optimum(request):
    """The paper's quadratic recurrence, or enumeration; minus infinity if nothing is allowed."""
    if request.get("transient_impact") or request.get("execution") == "even":
        return max((objective(request, each) for each in schedules(request)), default=-math.inf)
    quantity = request["quantity"]
    sold = np.array([*range(0, quantity, request.get("lot_size", 1)), quantity])
    trades, g = sold[:, None] - sold[None, :], penalty(request)(sold)
    values = np.where(sold == 0, 0.0, -np.inf)
    large_enough = (trades == 0) | (trades >= request.get("min_trade", 0))
    steps = zip(depths(request), *step_limits(request), *milestones(request), strict=True)
    for t, (c, least, most, due, ceiling) in enumerate(steps):
        totals = values[None, :] + earnings(request, t, abs(trades), (c * g)[:, None])
        fits = (least <= trades) & (trades <= most) & large_enough
        values = np.where(fits, totals, -np.inf).max(axis=1)
        values -= request.get("risk_aversion", 0) * step_variance(request, t, sold)
        values[(sold < due) | (sold > ceiling)] = -np.inf
    return values[-1]


def schedules(request):
    """Every allowed schedule."""
    quantity, steps = request["quantity"], len(request["prices"])
    for cuts in itertools.combinations_with_replacement(range(quantity + 1), steps - 1):
        schedule = [b - a for a, b in itertools.pairwise((0, *cuts, quantity))]
        if allowed(request, schedule):
            yield schedule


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
