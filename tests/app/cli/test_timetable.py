"""Clock times become limits for each step."""

import pytest

from tests.app.cli.reading import error

CLOCKS = ["11:00", "11:30", "12:00", "12:30", "14:00", "14:30"]  # with a break after 13:00
ORDER = {"prices": [1, 2, 3, 4, 5, 6], "quantity": 1001, "impact_bps": 9, "max_per_step": 900}
DAY = ORDER | {"timestamps": [f"2026-03-24T{clock}:00-04:00" for clock in CLOCKS]}
TWO_DAYS = ORDER | {"timestamps": [f"2026-03-{d} {c}" for d in (24, 25) for c in CLOCKS[:3]]}
DAILY = ORDER | {"timestamps": [f"2026-03-{day}" for day in (19, 20, 23, 24, 25, 26)]}


@pytest.mark.parametrize(
    ("order", "flags", "closed"),
    [
        (DAY, "--blackout 12:00-12:30", [2]),
        (DAY, "--blackout 11:59-12:31", [1, 2, 3]),
        (DAY, "--blackout 11:00-11:30 --blackout 13:00-14:01", [0, 4]),
        (ORDER | {"timestamps": CLOCKS}, "--blackout 12:00-12:30", [2]),
        (TWO_DAYS, "--blackout 11:30-12:00", [1, 4]),
        (TWO_DAYS, "--blackout '2026-03-25 11:30-12:00'", [4]),
        (TWO_DAYS, "--blackout 2026-03-24", [0, 1, 2]),
        (DAILY, "--blackout 2026-03-23", [2]),
    ],
)
def test_a_blackout_closes_each_step_that_it_touches(request_of, order, flags, closed):
    request = request_of(order, f"{flags} --min-per-step 5")
    assert request["max_per_step"] == [0 if step in closed else 900 for step in range(6)]
    assert request["min_per_step"] == [0 if step in closed else 5 for step in range(6)]


@pytest.mark.parametrize(
    ("order", "flags", "step", "shares"),
    [
        (DAY, "--min-done 'half by noon'", 1, 501),
        (DAY, "--max-done 'half by noon'", 1, 500),
        (DAY, "--min-done 300@12:10", 1, 300),
        (DAY, "--max-done 300@12:10", 2, 300),
        (DAY, "--min-done 300@13:30 --min-done 200@13:00", 3, 300),
        (TWO_DAYS, "--min-done 300@2026-03-24", 2, 300),
        (TWO_DAYS, "--min-done 300@2026-03-25T11:30", 3, 300),
        (DAILY, "--max-done 300@2026-03-21", 1, 300),
    ],
)
def test_a_milestone_is_rounded_so_that_it_is_kept(request_of, order, flags, step, shares):
    limits = request_of(order, flags)[flags[2:10].replace("-", "_")]
    assert limits == [shares if each == step else None for each in range(6)]


def test_a_window_keeps_the_whole_steps_inside_it(request_of):
    assert request_of(DAY, "--start 11:10 --end 14:30")["prices"] == [2, 3, 4, 5]
    request = request_of(TWO_DAYS, "--start 11:30")
    assert (request["prices"], request["max_per_step"][2]) == ([2, 3, 4, 5, 6], 0)


def test_a_window_does_not_lose_a_limit_that_lies_after_it(command):
    outcome = command("solve day --end 12:30 --max-done 50%@14:30", day=DAY)
    assert "500" in error(outcome)


def test_a_replan_holds_what_is_left(request_of):
    flags = "--min-done 10%@noon --min-done 700@13:00 --max-done 900@14:30 --now 12:10 --done 200"
    request = request_of(DAY | {"already_done": 50}, flags)
    assert (request["quantity"], request["already_sold"], request["prices"]) == (
        801,
        250,
        [4, 5, 6],
    )
    assert (request["min_done"], request["max_done"]) == ([500, None, None], [None, 700, None])


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--min-done 500@noon", "500 shares were due by now, and 200 are done"),
        ("--max-done 100@13:00", "More is done than --max-done allows"),
    ],
)
def test_a_replan_says_which_milestone_is_already_broken(command, flags, words):
    outcome = command(f"solve day {flags} --now 12:30 --done 200 --save-request -", day=DAY)
    assert (outcome.exit_code, words in outcome.stderr) == (0, True)


@pytest.mark.parametrize(
    ("order", "flags", "words"),
    [
        (ORDER, "--blackout 12:00-12:30", "--blackout: The steps have no times"),
        (ORDER | {"timestamps": list("abcdef")}, "--now 12:00", "'a' is not a time"),
        (ORDER | {"timestamps": CLOCKS[::-1]}, "--end 12:00", "not later than the one before"),
        (DAY, "--blackout 16:00-16:30", "which run from 11:00 to 15:00 on 2026-03-24"),
        (DAY, "--min-done 50%@1:30", "--min-done: No step is over by then"),
        (DAY, "--start 14:00 --end 12:00", "holds none of the steps"),
        (DAY, "--now 14:31", "No step is left"),
        (DAY, "--now 12:00 --done all", "Nothing is left of the 1,001 shares"),
        (DAY | {"volumes": [1]}, "--now 12:00", "volumes: There are 6 prices but 1"),
        (TWO_DAYS, "--min-done 50%@noon", "add the date"),
        (DAILY, "--blackout 12:00-12:30", "Each step is a whole day"),
    ],
)
def test_a_time_that_fits_no_step_is_refused(command, order, flags, words):
    assert words in error(command(f"solve order {flags}", order=order))
