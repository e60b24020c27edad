"""`blocksale plan`"""

import json
from pathlib import Path

import pytest

from blocksale import Result, forecast, solve
from tests.app.cli.reading import error, rows
from tests.samples import SMALL

HISTORY = (Path(__file__).parents[3] / "examples/history.csv").read_text()


@pytest.fixture
def plan(command):
    return lambda flags, history=HISTORY: command(f"plan history {flags}", history=history)


def printed(outcome):
    assert outcome.exit_code == 0, outcome.stderr
    return json.loads(outcome.stdout)


def test_the_request_is_the_forecasts_with_the_flags_terms(plan):
    flags = "--start 10:00 --end 3pm --step-minutes 30 --price 50 --days 10 --daily-volume 4M"
    outcome = plan(f"-n 500k --side buy {flags} --urgency high --lot-size 100 --save-request -")
    options = {"start": "10:00", "end": "15:00", "step_minutes": 30, "price": 50, "days": 10}
    expected = forecast(HISTORY.encode(), quantity=500_000, daily_volume=4e6, **options)
    terms = {"side": "buy", "urgency": "high", "lot_size": 100}
    assert printed(outcome) == expected.request | terms
    assert "set --shares-outstanding" in outcome.stderr


def test_the_summary_leads_with_the_cost_the_risk_and_the_parts(plan, command):
    shown = rows(plan("-n 500k --urgency medium --half-spread-bps 1 --save-request saved"))
    result = Result(**printed(command("solve saved --json")))
    assert list(shown)[:3] == ["Expected cost", "Risk", "Cost's parts"]
    cost = sum(amount for _, amount in result.costs)
    assert shown["Expected cost"].startswith(f"{result.shortfall_bps:.2f} bps, or {cost:,.2f},")
    assert shown["Risk"].startswith(f"{result.risk_bps:.2f} bps, or {result.risk:,.2f},")
    assert shown["Cost's parts"].endswith("spread 1.00 bps")
    assert ", proved optimal" in shown["Upper bound"]


def test_the_answer_comes_first_then_the_warnings_and_the_assumptions_in_brief(plan):
    lines = plan("-n 2M").output.splitlines()
    kinds = [line.partition(": ")[0] for line in lines if line.startswith(("Warning", "Note"))]
    assert lines[0].startswith("Expected cost")
    assert lines[-len(kinds)].startswith("Warning: The order is 39% of")
    assert (kinds == sorted(kinds, reverse=True), kinds.count("Note") <= 2) == (True, True)
    assert "--notes" in lines[-1]
    assert "set --shares-outstanding" in plan("-n 2M --notes").stderr


def test_the_horizons_are_in_days_and_the_plan_takes_the_longest(plan, command):
    flags = "-n 40% --step-minutes 130 --max-participation 30% --horizons 1,2,3 --confidence 90%"
    shown = rows(plan(f"{flags} --save-request saved"))
    result = Result(**printed(command("solve saved --json")))
    assert [row.steps for row in result.horizons] == [3, 6, 9]
    assert shown["1 day"] == "too short for the limits"
    row = result.horizons[1]
    figures = [f"{x:.2f}" for x in (row.shortfall_bps, row.risk_bps, row.cost_at_risk_bps)]
    assert shown["2 days"].split()[:4] == [*figures, f"{row.max_participation:.1%}"]
    at_risk = f"{result.cost_at_risk_bps:.2f} bps, the discount that covers the cost 90% of"
    assert shown["Cost at risk"].startswith(at_risk)
    other = f"{result.other_model.shortfall_bps:.2f} bps for the same schedule, by --impact-model"
    assert shown["Other model"] == f"{other} square_root"
    assert shown["Order"].endswith(f"risk aversion {result.model.risk_aversion:.3g}")


def test_a_horizon_beyond_the_automatic_one_gives_way_to_it(plan):
    outcome = plan("-n 25% --step-minutes 130 --horizon-days auto --horizons 2,10,40 --json")
    assert [row["steps"] for row in printed(outcome)["horizons"]] == [6, 9]
    assert "which is 3 days: set --horizon-days to 40" in outcome.stderr


@pytest.mark.parametrize("method", ["exact", "ils --temporary-bps 0"])
def test_a_large_order_gets_a_model_that_its_method_knows(plan, method):
    flags = f"-n 4M --step-minutes 130 --lot-size 100k --method {method}"
    assert printed(plan(f"{flags} --json"))["costs"]["transient"] == 0
    assert "cannot honour" in plan(f"{flags} --impact-model square_root").stderr


@pytest.mark.parametrize("method", ["exact", "ts1", "ts2", "funnel", "ils"])
def test_every_method_takes_a_daily_forecast(plan, method):
    days = [f"2025-03-{day:02}" for day in range(3, 29) if day % 7 not in (1, 2)]
    history = "Date,Close,Volume\n" + "".join(
        f"{day},{50 + place % 3},{900_000 + 7001 * place}\n" for place, day in enumerate(days)
    )
    request = forecast(history.encode(), quantity=60, horizon_days=3).request
    request |= {"temporary_impact": None, "method": method}
    result = solve(request)
    assert result.proceeds == solve(request | {"execution": "instant"}).proceeds
    assert "priced as made at the step's start" in result.warnings[-1]
    assert request["execution"] == "even"
    flags = f"-n 60 --horizon-days 3 --temporary-bps 0 --method {method} --json"
    assert printed(plan(flags, history))["schedule"] == result.schedule


def test_the_columns_of_fading_impact_come_last(plan):
    small, large = (
        plan(f"-n {size} --step-minutes 130 --csv -").stdout.partition("\n")[0].strip()
        for size in ("500k", "4M")
    )
    assert large == f"{small},transient,price_after"


def test_a_saved_plans_impact_follows_its_quantity(plan, command):
    plan("-n 500k --save-request saved")
    costs = [
        rows(each)["Cost's parts"] for each in (command("solve saved -n 750k"), plan("-n 750k"))
    ]
    assert costs[0] == costs[1]
    assert "30 bps by the last share" in command("solve saved -n 750k --impact-bps 30").stdout


def test_an_impact_of_your_own_is_not_passed_off_as_the_models(plan):
    outcome = plan("-n 500k --impact-scale 2 --impact-bps 30 --save-request saved")
    assert "replaces the forecast's" in outcome.stderr
    assert not json.loads(Path("saved").read_text())["source"].keys() & {
        "impact_model",
        "impact_scale",
    }


def test_a_refusal_comes_after_the_forecasts_warnings(plan):
    first, *_, last = plan("-n 2M --max-participation 5%").stderr.splitlines()
    assert (first[:9], last[:18]) == ("Warning: ", "Error: --quantity:")


def test_a_large_block_gets_its_days_its_calendar_and_the_square_root(plan):
    flags = "--exchange NYSE --horizon-days auto --step-minutes 390 --save-request -"
    request = printed(plan(f"-n 300% --impact-scale 2 {flags}"))
    days = [each[:10] for each in request["timestamps"]]
    assert (len(days), "2025-05-26" in days) == (30, False)
    assert (request["source"]["impact_model"], request["source"]["impact_scale"]) == (
        "square_root",
        2,
    )
    assert printed(plan(f"--value 25M --price 50 {flags}"))["quantity"] == 500_000


def test_a_purchase_costs_what_the_sale_costs(plan):
    sale, purchase = (rows(plan(f"-n 500k --side {side}")) for side in ("sell", "buy"))
    assert sale["Expected cost"][:9] == purchase["Expected cost"][:9]
    assert float(purchase["Average price"]) > float(sale["Average price"])


def test_the_schedule_keeps_to_clock_times(plan):
    flags = "-n 500k --step-minutes 30 --blackout 12:00-12:30 --min-done '70% by noon' --json"
    schedule = printed(plan(flags))["schedule"]
    assert (sum(schedule[:5]), schedule[5], sum(schedule)) == (350_000, 0, 500_000)


def test_a_replan_that_is_on_track_goes_on_as_planned(plan):
    flags = "-n 500k --urgency high --step-minutes 30 --lot-size 100 --blackout 10:00-10:30"
    morning = printed(plan(f"{flags} --gap 1e-12 --json"))["schedule"]
    later = printed(plan(f"{flags} --gap 1e-12 --json --now 12:30 --done {sum(morning[:6])}"))
    assert later["schedule"] == morning[6:]


def test_a_replan_takes_the_date_and_the_price_from_this_mornings_bars(plan):
    lines = HISTORY.splitlines()[:-42]  # its last day stops at 12:30
    last = dict(zip(lines[0].split(","), lines[-1].split(","), strict=True))
    request = printed(plan("-n 500k --now 12:30 --done 60,000 --save-request -", "\n".join(lines)))
    assert request["timestamps"][0] == f"{last['Time'][:10]}T12:30:00"
    assert set(request["prices"]) == {float(last["Close"])}
    assert (request["quantity"], request["source"]["shares_in_price"]) == (440_000, 60_000)


def test_steps_that_now_or_the_close_cut_short_keep_their_times(plan):
    flags = "-n 500k --step-minutes 60 --now 12:45 --done 60k --min-done 90%@16:00 --method vwap"
    shown = rows(plan(f"{flags} --save-request saved"))
    assert "from 12:45 to 16:00" in shown["Schedule"]
    request = json.loads(Path("saved").read_text())
    assert request["min_done"] == [None, None, None, 390_000]


def test_a_replan_on_a_later_day(plan):
    flags = "-n 500k --date 2025-06-02 --horizon-days 2 --now 2025-06-03T15:00 --done 90%"
    request = printed(plan(f"{flags} --save-request -"))
    assert (request["timestamps"][0], request["quantity"]) == ("2025-06-03T15:00:00", 50_000)


def test_the_frontier_and_the_report(plan, tmp_path):
    outcome = plan("-n 500k --step-minutes 30 --frontier 4 --report plan.html")
    points = [line.split() for line in outcome.stdout.partition("gap\n")[2].splitlines()]
    aversions, costs, risks, _ = (list(map(float, each)) for each in zip(*points, strict=True))
    assert (len(points), aversions, costs) == (4, sorted(aversions), sorted(costs))
    assert risks == sorted(risks, reverse=True)
    report = (tmp_path / "plan.html").read_text("utf-8")
    assert ('"quantity": 500000' in report, "The history used" in report) == (True, True)


@pytest.mark.parametrize(
    ("history", "flags", "words"),
    [
        (HISTORY, "", "Give --quantity"),
        (HISTORY, "-n 1.5", "--quantity: "),
        (HISTORY, "-n 50M", "set --horizon-days"),
        (HISTORY, "-n 5k --step-minutes 0", "--step-minutes: "),
        (HISTORY, "-n 5k --timezone New_York", "America/New_York"),
        (HISTORY, "-n 500k --max-participation 5%", "at most"),
        (
            HISTORY,
            "-n 500k --max-participation 12% --min-done 80%@noon",
            "--min-done: With a quantity of 500,000 and --max-",
        ),
        (HISTORY, "-n 5k --now 17:00", "--now: The window ends at 16:00"),
        (HISTORY, "-n 5k --horizon-days 2 --horizons 1,3", "--horizons: The plan has 2 days"),
        (HISTORY, "-n 5k --horizons 0,1.5", "write it as 1,2,5,10"),
        (HISTORY, "-n 5k --confidence 95% --urgency low", "keep one"),
        (HISTORY, "-n 5k --report history", "would overwrite"),
        (SMALL, "-n 5k", "give it to blocksale solve"),
    ],
    ids=lambda value: "file" if value == HISTORY else None,
)
def test_an_error_is_one_line(plan, history, flags, words):
    assert words in error(plan(flags, history))
