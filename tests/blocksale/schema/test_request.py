"""What a request means, and how a bad one is refused."""

import numpy as np
import pytest
from pydantic import ValidationError

from blocksale import Request, evaluate, solve
from blocksale.schema.errors import faults

ORDER = {"prices": [100, 101], "quantity": 1000}


def table(*points):
    return {"penalty": {"kind": "table", "points": list(points)}}


@pytest.mark.parametrize(
    ("fields", "field", "mend"),
    [
        ({"prices": []}, "prices", "at least 1"),
        ({"prices": [1, 0]}, "prices[1]", "greater than"),
        ({"prices": [1, "2"]}, "prices[1]", "without quotes"),
        ({"quantity": 2.5}, "quantity", "whole number"),
        ({"quantity": 10**12 + 1}, "quantity", "less than"),
        ({"N": 1000}, "N", "second name"),
        ({"beta": 0.1, "impact_bps": 5}, "beta", "keep one"),
        ({"floor_prices": [1]}, "floor_prices", "one for each step"),
        ({"max_per_step": [1000, -1]}, "max_per_step[1]", "greater than"),
        ({"max_participation": 0.1}, "max_participation", "add volumes"),
        ({"min_per_step": [0, 700], "max_per_step": 600}, "min_per_step[1]", "raise that cap"),
        ({"min_per_step": 600}, "quantity", "at least 1,200"),
        ({"penalty": {"kind": "cubic"}}, "penalty", "'power'"),
        ({"penalty": {"kind": "sqrt", "eta": 1, "level": 5}}, "penalty.eta", "not both"),
        ({"penalty": {"kind": "power", "exponent": 4}}, "penalty.exponent", "3"),
        ({"penalty": {"kind": "power", "level": 10}}, "penalty.level", "raise level"),
        (table([1, 0], [1000, 0.5]), "penalty.points[0]", "[0, 0]"),
        (table([0, 0], [9, 0.5], [1000, 0.4]), "penalty.points[2]", "at least 0.5"),
        (table([0, 0], [999, 0.5]), "penalty.points", "add a point at 1,000"),
        ({"options": {"gap": 1e-13}}, "options.gap", "greater than"),
        ({"options": {"start": [1, 2]}}, "options.start", "sum to 1,000"),
        ({"method": "exact", "quantity": 10**9}, "method", "certified"),
        ({"side": "buy"}, "impact_bps", "A purchase must state"),
        ({"side": "buy", "floor_prices": [1, 1]}, "floor_prices", "no limit price"),
        ({"floor_prices": [1, 102]}, "floor_prices[1]", "no limit price"),
        ({"temporary_impact": {"bps": 5, "shares": 9}}, "impact_bps", "may be 0"),
        ({"temporary_impact": {"bps": 5}, "beta": 0.1}, "temporary_impact", "add volumes"),
        (
            {"temporary_impact": {"bps": 5, "shares": 9, "participation": 1}},
            "temporary_impact.shares",
            "keep one",
        ),
        ({"half_spread_bps": [1, -1]}, "half_spread_bps[1]", "greater than"),
        ({"volatility_bps": [1]}, "volatility_bps", "one for each step"),
        ({"min_done": [None]}, "min_done", "one for each step"),
        ({"risk_aversion": 1e-6}, "risk_aversion", "add volatility_bps"),
        ({"urgency": "low"}, "urgency", "add volatility_bps"),
        ({"urgency": "low", "risk_aversion": 0, "volatility_bps": 5}, "urgency", "keep one"),
        ({"already_sold": 1, "already_done": 1}, "already_done", "second name"),
        ({"method": "vwap"}, "method", "add volumes"),
        ({"options": {"frontier": 5}}, "options.frontier", "add volatility_bps"),
        ({"options": {"frontier": 1}}, "options.frontier", "equal to 2"),
        (
            {"options": {"frontier": 5}, "volatility_bps": 5, "method": "twap"},
            "options.frontier",
            "certified",
        ),
    ],
    ids=str,
)
def test_a_refusal_names_the_field_and_the_mend(fields, field, mend):
    with pytest.raises(ValidationError) as refusal:
        solve(ORDER | fields)
    (fault,) = faults(refusal.value.errors())
    assert fault.field == field
    assert mend in fault.message


@pytest.mark.parametrize("method", ["ts1", "ts2", "funnel", "ils"])
@pytest.mark.parametrize(
    ("term", "value", "zero"),
    [
        ("temporary_impact", {"bps": 5, "shares": 9}, {"bps": 0, "shares": 9}),
        ("fee_per_trade", 1, 0),
        ("risk_aversion", 1e-9, 0),
        ("min_trade", 2, 0),
        ("min_done", [1, None], [0, 1000]),
        ("max_done", [0, None], [1000, None]),
    ],
    ids=str,
)
def test_a_heuristic_refuses_a_term_that_it_cannot_honour_unless_it_is_void(
    method, term, value, zero
):
    order = ORDER | {"impact_bps": 5, "volatility_bps": 9, "method": method}
    with pytest.raises(ValidationError, match=f"cannot honour {term}: use the method certified"):
        Request.model_validate(order | {term: value})
    assert solve(order | {term: zero}).schedule == solve(order).schedule


def test_other_spellings_are_the_same_request():
    respelt = {"prices": np.array([100.0, 101.0]), "N": 1e3, "g": {"kind": "arctan"}}
    assert Request.model_validate(respelt) == Request.model_validate(ORDER)


@pytest.mark.parametrize("kind", ["rational", "sqrt", "arctan", "power"])
def test_g_reaches_the_threshold_at_the_level(kind):
    penalty = {"kind": kind, "threshold": 0.6, "level": 1000}
    sale = evaluate(ORDER | {"penalty": penalty, "beta": 0.5, "schedule": [1000, 0]})
    assert sale.proceeds == pytest.approx(1000 * 100 * (1 - 0.5 * 0.6))


@pytest.mark.parametrize("kind", ["rational", "sqrt", "arctan", "power"])
def test_the_last_share_sells_impact_bps_under_its_price(kind):
    fields = {"penalty": {"kind": kind}, "impact_bps": 80, "already_sold": 77}
    result = solve(ORDER | fields | {"method": "fire_sale"})
    assert (result.average_price, result.shortfall_bps) == pytest.approx((99.2, 80))
    assert result.model.beta == pytest.approx(0.008 / 0.99)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "That is severe"),
        ({"beta": 0.01, "volumes": [9000, 900]}, "step 1 takes"),
        ({"beta": 0.01, "options": {"grain": 5}}, "options.grain has no effect"),
        ({"impact_bps": 50}, "the paper's arctan applies"),
        ({"impact_bps": 50, "penalty": {"kind": "sqrt"}}, "sqrt is the paper's curve"),
        (
            {"beta": 0.01, "volatility_bps": 9, "urgency": "low", "method": "twap"},
            "Set temporary_impact",
        ),
    ],
)
def test_a_note_says_what_a_person_should_know(fields, words):
    (note,) = solve(ORDER | fields).notes
    assert words in note


def test_a_sound_order_gets_no_note():
    assert (
        solve(ORDER | {"impact_bps": 50, "g": {"kind": "power"}, "volumes": [9000] * 2}).notes == []
    )
