"""A window, blackouts and milestones, resolved against the steps' timestamps."""

from datetime import datetime

import pytest
from pydantic import ValidationError

from blocksale import Request, evaluate, solve
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.errors import faults
from tests.clock_cases import CASES, CLOCKS, DAILY, DAY, HOURLY, LATE, NIGHT, ORDER, TWO_DAYS


@pytest.mark.parametrize(("order", "terms", "schedule"), CASES)
def test_the_library_keeps_to_the_clock(order, terms, schedule):
    assert solve(order | terms).schedule == schedule
    assert evaluate(order | terms | {"schedule": schedule}).allowed
    free = solve(order).schedule
    broken = evaluate(order | terms | {"schedule": free}).violations
    assert {each.field for each in broken} == set(terms)


def test_a_closed_step_has_no_minimum():
    result = solve(DAY | {"min_per_step": 5, "blackouts": ["12:00-12:30"], "window": "-14:30"})
    assert result.schedule == [400, 400, 0, 196, 5, 0]


def test_the_tightest_of_several_milestones_binds():
    milestones = [{"by": "13:30", "at_least": 700}, {"by": "13:00", "at_least": 200}]
    order = DAY | LATE | {"milestones": milestones, "min_done": [None, None, None, 600, None, None]}
    assert sum(solve(order).schedule[:4]) == 700


def test_the_source_says_when_a_short_step_ends():
    source = {"step_minutes": 60, "closes": ["2026-03-24T14:30:00"], "timezone": "Asia/Tokyo"}
    order = HOURLY | LATE | {"window": "-14:30"}
    assert (solve(order).schedule[5], solve(order | {"source": source}).schedule[5]) == (0, 400)
    _, end = timeline_of(Request(**order, source=source)).bounds(5)
    assert end.isoformat() == "2026-03-24T14:30:00+09:00"


def test_a_milestones_time_may_be_a_datetime():
    request = Request(**DAY, milestones=[{"by": datetime(2026, 3, 24, 12), "at_most": 300.0}])
    assert sum(solve(request).schedule[:2]) == 300


@pytest.mark.parametrize(
    ("order", "ends"), [(DAY, [6]), (TWO_DAYS, [3, 6]), (DAILY, [1, 2, 3, 4, 5, 6])]
)
def test_where_the_days_end(order, ends):
    assert timeline_of(Request(**order)).days() == ends


def test_a_session_through_midnight_is_one_day():
    hours = ["24T23", "25T00", "25T01", "25T23", "26T00", "26T01"]
    order = Request(**ORDER, timestamps=[f"2026-03-{each}:00" for each in hours])
    assert timeline_of(order).days() == [3, 6]


def by(time, **amount):
    return {"milestones": [{"by": time, **(amount or {"at_least": "50%"})}]}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (ORDER | {"blackouts": ["12:00-12:30"]}, "blackouts[0]: The steps have no times"),
        (ORDER | {"timestamps": list("abcdef"), "window": "-12:00"}, "'a' is not a time"),
        (ORDER | {"timestamps": CLOCKS[::-1], "window": "-12:00"}, "not later than the one"),
        (DAY | {"blackouts": ["16:00-16:30"]}, "which run from 11:00 to 15:00 on 2026-03-24"),
        (DAY | {"blackouts": ["12:00-1:00"]}, "blackouts[0]: It ends before it starts"),
        (NIGHT | {"blackouts": ["11:00-1:00"]}, "It ends before it starts"),
        (DAY | {"blackouts": ["12-13"]}, "The steps have times: write one such as 11:00"),
        (DAY | {"blackouts": ["lunch"]}, "blackouts[0]: Cannot read 'lunch'"),
        (DAY | {"blackouts": ["9999-12-31"]}, "blackouts[0]: It holds none"),
        (DAY | {"blackouts": ["2026-03-24"]}, "blackouts: No step is left in which to trade"),
        (DAY | {"window": "12:10-12:50"}, "window: It holds none of the steps"),
        (DAY | by("0001-01-01T00:00+23:00"), "No step is over by then"),
        (DAY | by("1:30"), "milestones[0].by: No step is over by then"),
        (DAY | by("12:00", at_least=0.5), "milestones[0].at_least: Cannot read '0.5'"),
        (DAY | by("12:00", at_least=None), "milestones[0]: Say how much"),
        (DAY | by("12:10", at_least="90%"), "[0].at_least: With a quantity of 1,001 and max_per"),
        (DAY | by("12:10", at_least="90%"), "at most 800 shares can be done by 12:00, not 901"),
        (DAY | by("12:00") | {"method": "ts1"}, "ts1 cannot honour milestones:"),
        (DAY | {"min_per_step": [0, 500, 0, 0, 0, 0]}, "The step at 11:30 must trade 500"),
        (DAY | {"source": {"closes": ["late"]}}, "source.closes[0]: The timestamp 'late'"),
        (HOURLY | by("2026-03-24T16:00Z"), "The steps have no zone"),
        (TWO_DAYS | by("noon"), "add the date"),
        (DAILY | {"blackouts": ["12:00-12:30"]}, "Each step is a whole day"),
    ],
)
def test_a_refusal_names_its_field_and_the_clock(fields, words):
    with pytest.raises(ValidationError) as refusal:
        Request(**fields)
    (fault,) = faults(refusal.value.errors())
    assert words in str(fault)
