"""`blocksale evaluate`"""

import json

import pytest

from blocksale import evaluate, solve
from tests.app.cli.reading import error, rows

TIMES = [f"2026-03-24T{clock}:00-04:00" for clock in ("09:30", "09:35", "09:40")]
ORDER = {"prices": [10, 11, 12], "quantity": 1500, "impact_bps": 50, "timestamps": TIMES}
SCHEDULE = [1200, 0, 300]
EVALUATION = evaluate(ORDER | {"schedule": SCHEDULE}).model_dump()


@pytest.mark.parametrize(
    "mine",
    [
        SCHEDULE,
        {"schedule": SCHEDULE},
        {"status": "succeeded", "result": {"schedule": SCHEDULE}},
        "1200\n0\n300\n",
        'Step,Shares\n1,"1,200"\n2,0\n3,300\n',
        "Time;Qty\n09:40;300\n09:30;1200\n",
        "Time,Price,Filled\n09:30:05,10,1000\n09:34:59,10,200\n09:45:00,12,300\n",
        "Time,Price,Shares\n09:30,,1200\n09:40,12,300\n",
        "Price,Shares\n10,1200\n0,0\n12,300\n",
        "Time,Bid,Shares\n09:30,-1,1200\n09:35,0,0\n09:40,,300\n",
        "Time,Shares\n2026-03-24T13:30:00Z,1200\n2026-03-24T13:40:00Z,300\n",
    ],
)
def test_one_schedule_in_many_forms(command, mine):
    order = ORDER | {"method": "ts1", "options": {"gap": 1}}
    outcome = command("evaluate order --schedule mine --json", order=order, mine=mine)
    assert json.loads(outcome.stdout or "0") == EVALUATION, outcome.stderr


def test_the_file_may_hold_the_schedule_itself(command):
    table = "Time,Price,Shares\n09:30,10,1200\n09:35,11,0\n09:40,12,300\n"
    for content in (ORDER | {"schedule": SCHEDULE}, table):
        outcome = command("evaluate file --impact-bps 50 --json", file=content)
        assert json.loads(outcome.stdout) == EVALUATION
    assert "add volumes" in error(command("evaluate file --max-participation 10%"))


def test_a_written_schedule_is_worth_what_its_result_says(command):
    order = ORDER | {"max_per_step": 600, "volatility_bps": 20}
    solved = rows(command("solve order --csv out.csv", order=order))
    priced = rows(command("evaluate order --schedule out.csv"))
    assert priced["Proceeds"] == f"{solve(order).proceeds:,.2f}"
    assert list(priced.items())[:5] == list(solved.items())[:5]
    assert priced["Allowed"].startswith("yes")
    command("solve order --security ACME --orders trades.csv")
    assert rows(command("evaluate order --schedule trades.csv")) == priced


def test_it_names_what_a_schedule_breaks(command):
    outcome = command(
        "evaluate order --schedule mine --blackout 9:40-9:45", order=ORDER, mine=SCHEDULE
    )
    assert rows(outcome)["Allowed"] == "no"
    assert rows(outcome)["Breaks"].startswith("--blackout in the step at 09:40: ")


@pytest.mark.parametrize(
    ("flags", "constraint", "field"),
    [
        ("--blackout 9:40-9:45", "max_per_step", "blackouts"),
        ("--window 9:30-9:40", "max_per_step", "window"),
        ("--min-done 90%@9:35", "min_done", "milestones"),
        ("--max-done 10%@9:35", "max_done", "milestones"),
        ("--max-per-step 1000", "max_per_step", "max_per_step"),
    ],
)
def test_a_violation_names_its_kind_of_limit_and_its_field(command, flags, constraint, field):
    line = f"evaluate order --schedule mine {flags}"
    (broken,) = json.loads(command(f"{line} --json", order=ORDER, mine=SCHEDULE).stdout)[
        "violations"
    ]
    assert (broken["constraint"], broken["field"]) == (constraint, field)
    assert rows(command(line))["Breaks"].startswith(flags.split()[0])


def test_a_row_that_is_left_out_is_named(command):
    mine = "Time,Shares\n09:30,n/a\n09:35,200\n09:40,300\n"
    outcome = command("evaluate order --schedule mine", order=ORDER, mine=mine)
    assert "no shares: line 2" in outcome.stderr
    assert rows(outcome)["Allowed"] == "no"


def test_shares_that_are_not_traded_are_no_cost(command):
    order = ORDER | {"impact_bps": 0, "schedule": [100, 0, 0]}
    shown = rows(command("evaluate order", order=order))
    assert (shown["Expected cost"][:8], shown["Allowed"]) == ("0.00 bps", "no")


@pytest.mark.parametrize(
    ("mine", "words"),
    [
        ([1, 2], "--schedule: There are 3 prices but 2"),
        ([1, 2.5, 3], "--schedule, step 1: Input should be a whole number"),
        ("# mine\n[1, 2, 3]", "remove the comment"),
        ("", "The file is empty"),
        ("[1, 2,", "--schedule: The JSON is broken"),
        ("Shares\n1\n-2\n3\n", "--schedule: "),
        ("Time,Shares\n09:30,1\n10:30,2\n", "No step holds the trade at 2026-03-24 10:30"),
        ("Ours,Theirs\n1,2\n3,4\n5,6\n", "--schedule-column to one of 'Ours', 'Theirs'"),
    ],
)
def test_an_error_is_one_line(command, mine, words):
    assert words in error(command("evaluate order --schedule mine", order=ORDER, mine=mine))


@pytest.mark.parametrize("order", [ORDER, ORDER | {"schedule": 5}, "10\n11\n12\n"])
def test_a_file_with_no_schedule(command, order):
    assert "give --schedule" in error(command("evaluate order", order=order))
