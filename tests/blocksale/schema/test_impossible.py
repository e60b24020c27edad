"""An order is refused exactly when no schedule exists, and what a refusal advises works."""

import random
import re

import pytest
from pydantic import ValidationError

from blocksale import Request
from blocksale.model.limits import gapped_paths, milestones
from blocksale.schema.errors import faults
from blocksale.schema.order import problem_of
from tests import naive
from tests.blocksale.model.tight_orders import possible, tight_request
from tests.random_requests import random_request

ORDER = {"prices": [100] * 4, "quantity": 1000, "impact_bps": 0}


def fault_of(request):
    try:
        Request.model_validate(request)
    except ValidationError as error:
        (fault,) = faults(error.errors())
        return fault
    return None


@pytest.fixture(scope="module")
def verdicts():
    larger = (random_request(s, quantity=60, limited=True, costs=True) for s in range(1000))
    flat = {"penalty": {"kind": "power"}}  # which covers any quantity that is advised
    requests = [*map(tight_request, range(3000)), *(request | flat for request in larger)]
    return [(request, fault_of(request)) for request in requests]


def test_it_is_refused_exactly_when_no_schedule_exists(verdicts):
    for request, fault in verdicts:
        assert (fault is None) == possible(request), request
    assert 1000 < sum(fault is None for _, fault in verdicts) < 3000


def test_an_advised_quantity_is_the_nearest_that_works(verdicts):
    advised = 0
    for request, fault in verdicts:
        if fault and fault.field == "quantity":
            if "milestones" in fault.message:
                request = {name: value for name, value in request.items() if "_done" not in name}
            for number in re.findall(r"(?:at most|at least|: trade|\d or) (\d+)", fault.message):
                nearest, asked = int(number), request["quantity"]
                between = range(min(nearest, asked) + 1, max(nearest, asked))
                assert possible(request | {"quantity": nearest}), request
                assert not any(possible(request | {"quantity": n}) for n in between), request
                advised += 1
    assert advised > 500


def test_an_advised_milestone_is_the_nearest_that_works(verdicts):
    advised = 0
    for request, fault in verdicts:
        if fault and (place := re.fullmatch(r"(m.._done)\[(\d+)\]", fault.field)):
            name, step = place[1], int(place[2])
            nearest = int(re.search(r" it to (\d+)", fault.message)[1])
            tighter = nearest + (1 if name == "min_done" else -1)
            for value, works in ((nearest, "later" not in fault.message), (tighter, False)):
                marks = [*request[name][:step], value, *request[name][step + 1 :]]
                assert possible(request | {name: marks}) == works, request
            advised += 1
    assert advised > 300


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"min_trade": 600, "max_per_step": 700}, "quantity", "trade 700 or 1,200"),
        ({"min_trade": 1200}, "quantity", "raise the quantity or lower min_trade"),
        ({"min_trade": 500, "max_per_step": 400}, "min_trade", "over 400 shares"),
        ({"min_trade": 50, "min_per_step": 1, "max_per_step": 40}, "min_trade", "to 40"),
        ({"max_per_step": 0}, "quantity", "No step may trade"),
        ({"min_done": [None, 1001, None, None]}, "min_done[1]", "lower it to 1,000"),
        ({"max_done": [None, None, None, 999]}, "max_done[3]", "raise it to 1,000"),
        (
            {"min_done": [None, 700, None, None], "max_per_step": 300},
            "min_done[1]",
            "and max_per_step, at most 600 shares can be done by the end of step 1, not 700",
        ),
        (
            {"min_done": [500, None, None, None], "max_done": [None, 400, None, None]},
            "max_done[1]",
            "the other milestones, at least 500",
        ),
        (
            {"temporary_impact": {"bps": 5}, "volumes": [9, 0, 9, 9], "min_per_step": 1},
            "min_per_step",
            "Step 1 has no volume",
        ),
    ],
    ids=str,
)
def test_a_refusal_gives_the_cause_and_the_mend(fields, field, words):
    fault = fault_of(ORDER | fields)
    assert fault.field == field
    assert words in fault.message


def test_trades_of_one_size_are_decided_at_any_length():
    clips = ORDER | {"prices": [100] * 20_000, "min_trade": 500, "max_per_step": 500}
    assert fault_of(clips | {"quantity": 5_000_000}) is None
    assert "trade 5,000,000 or 5,000,500" in fault_of(clips | {"quantity": 5_000_001}).message


def test_past_its_work_limit_the_search_stays_sound_and_says_so(monkeypatch):
    monkeypatch.setattr(gapped_paths, "_MOST_RANGES", 3 * 12)
    order = ORDER | {"prices": [100] * 12, "min_trade": 20, "max_per_step": 21}
    found = undecided = 0
    for request in (order | {"quantity": quantity} for quantity in range(1, 260)):
        if (fault := fault_of(request)) is None:
            limits = problem_of(Request.model_validate(request)).limits
            assert naive.allowed(request, limits.even_schedule.tolist())
            found += not limits.paths.is_complete
        elif "too scattered" in fault.message:
            undecided += 1
        else:
            assert not possible(request)
    assert found
    assert undecided


def test_later_forced_steps_find_the_middle_ranges_that_they_need():
    order = {"prices": [100] * 1950, "quantity": 900_000, "impact_bps": 10, "min_trade": 1000}
    order |= {"max_per_step": 1001, "min_per_step": [0] * 1350 + [1000] * 600}
    limits = problem_of(Request(**order)).limits
    assert not limits.paths.is_complete
    assert naive.allowed(order, limits.even_schedule.tolist())


def test_past_its_work_limit_a_possible_order_without_milestones_is_never_refused(monkeypatch):
    monkeypatch.setattr(gapped_paths, "_MOST_RANGES", 0)
    found = 0
    for rng in map(random.Random, range(150)):
        least, forced = rng.choice([(200, 0), (200, 0.3), (500, 0.1)])
        caps = [least + rng.choice([-9, 0, 0, 1, 3]) for _ in range(80)]
        floors = [
            least * (cap >= least and t > 40 and rng.random() < 2 * forced)
            for t, cap in enumerate(caps)
        ]
        chance = rng.random()  # the largest trades at the largest caps are the hardest to find
        trades = [
            cap * (floor > 0 or cap > least + 2 * chance)
            for floor, cap in zip(floors, caps, strict=True)
        ]
        order = ORDER | {"prices": [100] * 80, "quantity": sum(trades), "min_trade": least}
        order |= {"min_per_step": floors, "max_per_step": caps}
        found += naive.allowed(order, problem_of(Request(**order)).limits.even_schedule.tolist())
    assert found == 150


def test_past_its_work_limit_a_missed_milestone_is_still_named(monkeypatch):
    monkeypatch.setattr(milestones, "_MOST_RANGES", 0)
    fields = {"min_trade": 100, "max_per_step": 300, "min_done": [None, 700, None, None]}
    assert str(fault_of(ORDER | fields)).startswith("min_done[1]: The milestones from this one on")
