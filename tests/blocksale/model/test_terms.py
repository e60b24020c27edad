import random
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from pydantic import ValidationError

from blocksale import Request, evaluate, schedule_table, solve
from blocksale.model.curve import ARCTAN, POWER, RATIONAL, SQRT, TABLE, Curve
from blocksale.reports.figures import expected_prices
from blocksale.schema.order import problem_of

LINEAR = {"prices": [100, 100, 100], "quantity": 60, "penalty": {"kind": "power", "exponent": 1}}
FADING = {"bps": 100, "shares": 10, "exponent": 1, "half_life": [1, 0, 5], "initial": 10}


def arctan(z):
    """Halving the angle until its series is short."""
    if z > Decimal("0.01"):
        return 2 * arctan(z / (1 + (1 + z * z).sqrt()))
    return sum((-1) ** k * z ** (2 * k + 1) / (2 * k + 1) for k in range(40))


INTEGRALS = {
    RATIONAL: lambda z: z - (1 + z).ln(),
    SQRT: lambda z: z - 4 * (1 + z).sqrt() + 4 * (1 + (1 + z).sqrt()).ln(),
    ARCTAN: lambda z: (z * arctan(z) - (1 + z * z).ln() / 2) / (2 * arctan(Decimal(1))),
    POWER: lambda z: z ** Decimal("1.25") / Decimal("1.25"),
}


@pytest.mark.parametrize("kind", INTEGRALS)
def test_the_mean_of_g_keeps_its_digits_for_any_trade(kind):
    rng = random.Random(kind)
    for _ in range(150):
        seen, start = (rng.choice([0, round(10 ** rng.uniform(0, 12))]) for _ in range(2))
        end = start + round(10 ** rng.uniform(0, 12))
        eta = rng.choice([10 ** rng.uniform(-24, 6), rng.uniform(0.2, 3) / (end - start)])
        curve = Curve(kind, float(seen), eta, exponent=0.25)
        with localcontext(prec=120):
            low, high = (Decimal(eta) * (seen + y) for y in (start, end))
            exact = float((INTEGRALS[kind](high) - INTEGRALS[kind](low)) / (high - low))
        means = curve.mean(np.array([start, end], float), np.array([end, end], float))
        assert means == pytest.approx([exact, float(curve.at(end))], rel=1e-14, abs=0)


def test_the_mean_of_a_table():
    curve = Curve(TABLE, 0.0, knots=np.array([-4.0, 2, 3, 9]), levels=np.array([0, 0.3, 0.8, 0.8]))
    start, end = np.triu_indices(10)
    g = curve.at(np.arange(10))
    exact = [
        g[a] if a == b else np.mean(g[a:b] + g[a + 1 : b + 1]) / 2
        for a, b in zip(start, end, strict=True)
    ]
    assert curve.mean(1.0 * start, 1.0 * end) == pytest.approx(exact, rel=1e-14)


def test_unfaded_shares_follow_their_recurrence():
    rng = np.random.default_rng(0)
    for steps in range(1, 40):
        half_lives, trades = rng.choice([0, 0.3, 2, 1e9], steps), rng.integers(0, 9, steps)
        fields = {"prices": [1] * steps, "transient_impact": FADING | {"half_life": half_lives}}
        unfaded, left = [], 10
        for half_life, trade in zip(half_lives, trades, strict=True):
            unfaded.append(left + trade)
            left = unfaded[-1] * 0.5 ** (1 / half_life) if half_life else 0
        term = problem_of(Request(**LINEAR | fields, impact_bps=0)).transient
        assert term.unfaded(trades) == pytest.approx(unfaded, rel=1e-13)


@pytest.mark.parametrize(("side", "sign"), [("sell", 1), ("buy", -1)])
def test_transient_impact_and_even_execution_by_hand(side, sign):
    order = LINEAR | {"side": side, "impact_bps": 60, "transient_impact": FADING}
    order |= {"execution": "even", "volatility_bps": 100}
    schedule = [30, 0, 30]
    priced, table = evaluate(order | {"schedule": schedule}), schedule_table(order, schedule)
    assert table["transient"] == pytest.approx([0.1 * (40**2 - 10**2) / 2, 0, 0.1 * 30**2 / 2])
    assert table["permanent"] == pytest.approx([0.15 * 30, 0, 0.45 * 30])
    assert priced.risk**2 == pytest.approx((60**2 + 60 * 30 + 30**2) / 3 + 30**2 + 30**2 / 3)
    assert sum(cost for _, cost in priced.costs) == pytest.approx(sign * 6000 - priced.proceeds)
    before, after = expected_prices(problem_of(Request(**order)), np.array(schedule))
    assert sign * (100 - before) == pytest.approx([1, 0.3 + 2, 0.3])
    assert sign * (100 - after) == pytest.approx([0.3 + 4, 0.3 + 2, 0.6 + 3])
    assert table["price_after"] == after.tolist()


@pytest.mark.parametrize("fields", [{"transient_impact": FADING}, {"execution": "even"}])
def test_only_methods_that_can_honour_the_new_terms_take_them(fields):
    order = LINEAR | {"impact_bps": 60} | fields
    for method in ("exact", "ts1", "ts2", "funnel", "ils"):
        with pytest.raises(ValidationError, match=f"{method} cannot honour {next(iter(fields))}"):
            solve(order | {"method": method})
    assert set(solve(order | {"method": "twap"}).paper_bounds.model_dump().values()) == {None}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"transient_impact": FADING}, "transient_impact must state its permanent impact"),
        ({"impact_bps": 0, "transient_impact": FADING | {"half_life": [1]}}, "3 prices but 1"),
    ],
)
def test_refusals(fields, words):
    with pytest.raises(ValidationError, match=words):
        Request(**LINEAR, **fields)


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"method": "exact"},
        {"method": "twap", "options": {"bound": "paper"}},
        {"fee_per_trade": 1e-9},
        {"execution": "even", "volatility_bps": 0},
        {"transient_impact": FADING | {"bps": 0, "half_life": 1}},
        {"options": {"time_limit": 1e-9}},
    ],
)
def test_a_bound_holds_where_the_spread_cancels_the_price(fields):
    rng = random.Random(0)
    cases = [
        (92.95, 9999),
        *((rng.uniform(1, 200), 1e4 - 10 ** -rng.uniform(0, 9)) for _ in range(30)),
    ]
    for price, spread in cases:
        order = {"prices": [price], "quantity": 100, "impact_bps": 0, "half_spread_bps": spread}
        exact = 100 * Fraction(price) * (1 - Fraction(spread) / 10_000)
        exact -= Fraction(fields.get("fee_per_trade", 0))
        result = solve(order | fields)
        bounds = result.upper_bound, *result.paper_bounds.model_dump().values()
        assert all(exact <= bound for bound in bounds if bound is not None)
        assert result.upper_bound < exact + 2e-9


def test_the_arctan_is_calibrated_to_the_last_digits_near_1():
    penalty = {"kind": "arctan", "threshold": 1 - 2**-40, "level": 1}
    eta = problem_of(Request(**LINEAR | {"penalty": penalty})).curve.eta
    assert eta == pytest.approx(2**41 / np.pi, rel=1e-15)
