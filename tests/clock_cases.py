"""Limits by the clock, and the schedules that they give. Every way in is tried on this one table.

Prices fall and there is no impact, so each order trades as early as its limits allow.
"""

from typing import NamedTuple

CLOCKS = ["11:00", "11:30", "12:00", "12:30", "14:00", "14:30"]  # with a break after 13:00
ORDER = {"prices": [6, 5, 4, 3, 2, 1], "quantity": 1001, "impact_bps": 0, "max_per_step": 400}
LATE = {"prices": [1, 2, 3, 4, 5, 6]}  # then it trades as late as they allow


def _at(timestamps):
    return ORDER | {"timestamps": list(timestamps)}


DAY = _at(f"2026-03-24T{clock}:00-04:00" for clock in CLOCKS)
HOURLY = _at(f"2026-03-24T{hour:02}:00:00" for hour in range(9, 15))
TWO_DAYS = _at(f"2026-03-{day} {clock}" for day in (24, 25) for clock in CLOCKS[:3])
DAILY = _at(f"2026-03-{day}" for day in (19, 20, 23, 24, 25, 26))
NIGHT = _at(f"2026-03-{24 + hour // 24}T{hour % 24:02}:00" for hour in range(21, 27))


class Case(NamedTuple):
    order: dict
    terms: dict
    schedule: list


def _by(time, **amount):
    return {"milestones": [{"by": time, **amount}]}


CASES = [
    Case(HOURLY | LATE, {"window": "09:00-12:30"}, [201, 400, 400, 0, 0, 0]),
    Case(DAY, {"window": "11:10-14:30"}, [0, 400, 400, 201, 0, 0]),
    Case(TWO_DAYS, {"window": "11:30-"}, [0, 400, 400, 0, 201, 0]),
    Case(NIGHT, {"window": "23:00-02:00"}, [0, 0, 400, 400, 201, 0]),
    Case(DAY, {"blackouts": ["12:00-12:30"]}, [400, 400, 0, 201, 0, 0]),
    Case(DAY, {"blackouts": ["11:59-12:31"]}, [400, 0, 0, 0, 400, 201]),
    Case(DAY | LATE, {"blackouts": ["13:00-14:01", "2:30pm-3pm"]}, [0, 201, 400, 400, 0, 0]),
    Case(_at(CLOCKS), {"blackouts": ["11:30-noon"]}, [400, 0, 400, 201, 0, 0]),
    Case(TWO_DAYS, {"blackouts": ["11:30-12:00"]}, [400, 0, 400, 201, 0, 0]),
    Case(TWO_DAYS, {"blackouts": ["2026-03-24"]}, [0, 0, 0, 400, 400, 201]),
    Case(TWO_DAYS, {"blackouts": ["2026-03-24 12:00-2026-03-25 11:30"]}, [400, 400, 0, 0, 201, 0]),
    Case(DAILY, {"blackouts": ["2026-03-20-2026-03-23"]}, [400, 0, 0, 400, 201, 0]),
    Case(ORDER, {"blackouts": ["1-2"]}, [400, 0, 0, 400, 201, 0]),
    Case(DAY | LATE, _by("noon", at_least="half"), [101, 400, 0, 0, 100, 400]),
    Case(DAY, _by("12:00", at_most="50%"), [400, 100, 400, 101, 0, 0]),
    Case(DAY | LATE, _by("12:10", at_least=300), [0, 300, 0, 0, 301, 400]),
    Case(DAY, _by("12:10", at_most=300), [300, 0, 0, 400, 301, 0]),
    Case(DAY, _by("2026-03-24T16:00:00Z", at_most=300), [300, 0, 400, 301, 0, 0]),
    Case(TWO_DAYS | LATE, _by("2026-03-24", at_least=300), [0, 0, 300, 0, 301, 400]),
    Case(DAILY, _by("2026-03-21", at_most=300), [300, 0, 400, 301, 0, 0]),
    Case(NIGHT | LATE, _by("01:00", at_least="90%"), [0, 101, 400, 400, 0, 100]),
]
