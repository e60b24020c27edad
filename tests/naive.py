"""Slow, plain twins of the solver. They read a request as a dict and share no code with it."""

import itertools
import math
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
    return _judge(request)(schedule)


def _judge(request):
    quantity, lot = request["quantity"], request.get("lot_size", 1)
    least, most = (each.tolist() for each in step_limits(request))
    due, ceiling = milestones(request)

    def is_allowed(schedule):
        sold = list(itertools.accumulate(schedule))
        return (
            sum(schedule) == quantity
            and all(a <= x <= b for x, a, b in zip(schedule, least, most, strict=True))
            and all(y % lot == 0 or y == quantity for y in sold)
            and all(x == 0 or x >= request.get("min_trade", 0) for x in schedule)
            and all(a <= y <= b for y, a, b in zip(sold, due, ceiling, strict=True))
        )

    return is_allowed


def optimum(request):
    """The paper's quadratic recurrence, or enumeration; minus infinity if nothing is allowed."""
    if request.get("transient_impact") or request.get("execution") == "even":
        return max((objective(request, each) for each in schedules(request)), default=-math.inf)
    quantity = request["quantity"]
    sold = np.array([*range(0, quantity, request.get("lot_size", 1)), quantity])
    after, before = np.tril_indices(len(sold))  # every move, by the total that it leads to
    trades, g = (sold[after] - sold[before]).astype(float), penalty(request)(sold)[after]
    values, firsts = np.where(sold == 0, 0.0, -np.inf), np.flatnonzero(before == 0)
    large_enough = (trades == 0) | (trades >= request.get("min_trade", 0))
    steps = zip(depths(request), *step_limits(request), *milestones(request), strict=True)
    for t, (c, least, most, due, ceiling) in enumerate(steps):
        totals = values[before] + earnings(request, t, trades, c * g)
        fits = (least <= trades) & (trades <= most) & large_enough
        values = np.maximum.reduceat(np.where(fits, totals, -np.inf), firsts)
        values -= request.get("risk_aversion", 0) * step_variance(request, t, sold)
        values[(sold < due) | (sold > ceiling)] = -np.inf
    return values[-1]


def schedules(request):
    """Every allowed schedule."""
    quantity, steps = request["quantity"], len(request["prices"])
    is_allowed = _judge(request)
    for cuts in itertools.combinations_with_replacement(range(quantity + 1), steps - 1):
        schedule = [b - a for a, b in itertools.pairwise((0, *cuts, quantity))]
        if is_allowed(schedule):
            yield schedule
