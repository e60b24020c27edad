"""Clock times on the command line."""

import json

import pytest

from tests.app.cli.reading import error
from tests.clock_cases import CASES, CLOCKS, DAILY, DAY, ORDER, TWO_DAYS


def flags_for(terms):
    flags = [f"--window={terms['window']}"] if "window" in terms else []
    flags += [f"--blackout '{span}'" for span in terms.get("blackouts", ())]
    for each in terms.get("milestones", ()):
        name, amount = ("min", "at_least") if "at_least" in each else ("max", "at_most")
        flags.append(f"--{name}-done '{each[amount]} by {each['by']}'")
    return " ".join(flags)


@pytest.mark.parametrize(("order", "terms", "schedule"), CASES)
def test_the_flags_keep_to_the_clock(command, order, terms, schedule):
    outcome = command(f"solve order {flags_for(terms)} --json", order=order)
    assert json.loads(outcome.stdout)["schedule"] == schedule


@pytest.mark.parametrize(("order", "terms", "schedule"), [x for x in CASES if "window" in x.terms])
def test_a_start_and_an_end_give_the_windows_trades(command, order, terms, schedule):
    start, end = terms["window"].split("-")
    flags = f"--start {start}" + f" --end {end}" * bool(end)
    lines = command(f"solve order {flags} --csv -", order=order).stdout.splitlines()[1:]
    shares = {line.split(",")[0].strip('"'): int(line.split(",")[2]) for line in lines}
    assert [shares.get(time, 0) for time in order["timestamps"]] == schedule


def test_flags_add_to_a_requests_blackouts_and_milestones(request_of):
    own = {"blackouts": ["11:00-11:30"], "milestones": [{"by": "14:00", "at_most": 900}]}
    request = request_of(DAY | own, "--blackout 2pm-2:30pm --min-done 10%@12:30")
    assert request["blackouts"] == ["11:00-11:30", "2pm-2:30pm"]
    assert request["milestones"] == [*own["milestones"], {"by": "12:30", "at_least": "10%"}]


def test_a_window_keeps_the_whole_steps_inside_it(request_of):
    assert request_of(DAY, "--start 11:10 --end 14:30")["prices"] == [5, 4, 3, 2]
    request = request_of(TWO_DAYS, "--start 11:30")
    assert (request["prices"], request["max_per_step"][2]) == ([5, 4, 3, 2, 1], 0)


def test_a_window_does_not_lose_a_limit_that_lies_after_it(command):
    outcome = command("solve day --end 12:30 --max-done 50%@14:30", day=DAY)
    assert "500" in error(outcome)


@pytest.mark.parametrize(
    ("flags", "initial", "half_life"),
    [
        ("--now 12:00 --done 400", (80 + 100) / 2 + 300, [1, 2, 3, 4]),
        ("--now 12:00 --done 400 --blackout 11:30-12:00", (80 + 400) / 2, [1, 2, 3, 4]),
        ("--done 400", 480, [1, 1e15, 1, 2, 3, 4]),
        ("--start 11:30 --end 14:30", 40, [1e15, 1, 2, 3]),
    ],
)
def test_a_part_of_an_order_carries_over_what_has_not_faded(request_of, flags, initial, half_life):
    impact = {"bps": 9, "shares": 500, "initial": 80, "half_life": [1, 1e15, 1, 2, 3, 4]}
    order = DAY | {"volumes": [1, 3, 1, 1, 1, 1], "transient_impact": impact}
    carried = request_of(order, flags)["transient_impact"]
    assert (carried["initial"], carried["half_life"]) == (pytest.approx(initial), half_life)


def test_a_replan_holds_what_is_left(request_of):
    flags = "--min-done 10%@noon --min-done 600@13:00 --max-done 900@14:30 --now 12:10 --done 200"
    request = request_of(DAY | {"already_done": 50}, flags)
    assert (request["quantity"], request["already_sold"], request["prices"]) == (
        801,
        250,
        [3, 2, 1],
    )
    assert (request["min_done"], request["max_done"]) == ([400, None, None], [None, 700, None])


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--min-done 500@noon", "500 shares were due by now, and 200 are done"),
        ("--max-done 100@13:00", "More is done than --max-done allows"),
        ("--now 1:30", "at 1:30 no step has begun"),
    ],
)
def test_a_replan_says_which_milestone_is_already_broken(command, flags, words):
    outcome = command(
        f"solve day --max-per-step 900 --now 12:30 --done 200 {flags} --save-request -", day=DAY
    )
    assert (outcome.exit_code, words in outcome.stderr) == (0, True)


@pytest.mark.parametrize(
    ("order", "flags", "words"),
    [
        (ORDER, "--blackout 12:00-12:30", "--blackout: The steps have no times"),
        (ORDER | {"timestamps": list("abcdef")}, "--now 12:00", "'a' is not a time"),
        (ORDER | {"timestamps": CLOCKS[::-1]}, "--end 12:00", "not later than the one before"),
        (DAY, "--blackout 16:00-16:30", "which run from 11:00 to 15:00 on 2026-03-24"),
        (DAY, "--min-done 50%@1:30", "--min-done: No step is over by then"),
        (DAY, "--start 14:00 --end 12:00", "--start: It ends before it starts"),
        (DAY, "--start 12:10 --end 12:50", "holds none of the steps"),
        (DAY, "--min-done 1@noon --max-done 9@2pm", "--max-done: With a quantity of 1,001"),
        (DAY | {"blackouts": ["4pm-5pm"]}, "--blackout 11am-noon", "Error: blackouts[0]: It holds"),
        (DAY, "--now 14:01 --done 1", "leave out the shares that are done"),
        (DAY, "--now 14:31", "No step is left"),
        (DAY, "--now 12:00 --done all", "Nothing is left of the 1,001 shares"),
        (DAY | {"volumes": [1]}, "--now 12:00", "volumes: There are 6 prices but 1"),
        (TWO_DAYS, "--min-done 50%@noon", "add the date"),
        (DAILY, "--blackout 12:00-12:30", "Each step is a whole day"),
    ],
)
def test_a_time_that_fits_no_step_is_refused(command, order, flags, words):
    assert words in error(command(f"solve order {flags}", order=order))


def test_the_trades_are_written_for_an_order_system(command):
    outcome = command("solve day --security ACME --window 11:30- --orders -", day=DAY)
    assert outcome.stdout.splitlines()[:2] == [
        "security,side,start,end,shares",
        '"ACME","sell","2026-03-24T11:30:00-04:00","2026-03-24T12:00:00-04:00",400',
    ]
