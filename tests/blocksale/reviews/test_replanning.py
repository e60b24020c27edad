"""A re-plan from fills is that from their total, with the impact left where they traded."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from app.cli import main
from blocksale import PriceFileError, forecast, review
from blocksale.forecasts import replan
from tests.blocksale.files.writers import as_csv

HISTORY = "examples/history.csv"
ORDER = {"quantity": 500_000, "timezone": "America/New_York"}


def fills(*times, day="2025-05-19 ", shares=30_000, price=51.4):
    return as_csv(
        [["time", "side", "qty", "price"], *([day + t, "S", shares, price] for t in times)]
    )


def terms(request):
    return {name: value for name, value in request.items() if name != "source"}


MORNING = fills("09:40:10", "12:29:30")
TYPED = forecast(HISTORY, **ORDER | {"quantity": 440_000}, already_done=60_000, now="12:30").request


@pytest.mark.parametrize(
    "given",
    [
        {"fills": MORNING},
        {"fills": fills("09:40", "11:00", "15:00"), "now": "12:30"},
        {"fills": fills("09:40:10", "12:29:30", day="")},
        {"fills": fills("14:40:10", "17:29:30"), "fills_timezone": "Europe/London"},
    ],
    ids=["by themselves", "with later ones", "with no dates", "on another clock"],
)
def test_fills_take_the_place_of_the_total_and_the_time(given):
    found = forecast(HISTORY, **ORDER, **given)
    assert terms(found.request) == terms(TYPED)
    assert any("have done 60,000 shares by" in note for note in found.notes)
    assert any("line 4 are later than now" in w for w in found.warnings) == ("now" in given)


def test_recent_fills_leave_more_impact_to_fade():
    def unfaded(*times):
        given = {"fills": fills(*times), "now": "12:30", "impact_model": "square_root"}
        return forecast(HISTORY, **ORDER, **given).request["transient_impact"]["initial"]

    assert unfaded("09:31", "09:32") < 45_000 < 59_000 < unfaded("12:28", "12:29") < 60_000


def test_an_order_of_days_began_with_its_first_fill():
    given = {"fills": fills("19 10:00", "20 10:59", day="2025-05-"), "horizon_days": 3}
    times = forecast(HISTORY, **ORDER, **given).request["timestamps"]
    assert (times[0][:16], times[-1][:16]) == ("2025-05-20T11:00", "2025-05-21T15:55")


def test_the_command_line_the_route_and_a_saved_request_agree(tmp_path, service):
    (path := tmp_path / "fills.csv").write_bytes(MORNING)
    line = f"plan {HISTORY} -n 500k --timezone America/New_York --fills {path} --save-request -"
    with Path(HISTORY).open("rb") as file:
        files = {"file": file, "fills": MORNING}
        reply = service.client.post("/v1/forecasts", params=ORDER, files=files)
    for request in (
        json.loads(CliRunner().invoke(main, line.split()).stdout),
        reply.json()["request"],
        replan(forecast(HISTORY, **ORDER).request, fills=MORNING),
    ):
        assert terms(request) == terms(TYPED)


def test_the_days_fills_serve_a_second_replan_and_its_review():
    rest = replan(forecast(HISTORY, **ORDER).request, fills=MORNING, price=51.2)
    day = fills("09:40:10", "12:29:30", "13:59:00")
    assert replan(rest, fills=day)["quantity"] == 410_000
    assert review(rest, day).filled == 30_000
    with pytest.raises(PriceFileError, match="the fills before it come to 30,000"):
        review(rest, fills("12:29:30", "13:59:00"))


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"fills": MORNING, "side": "buy"}, "are sales"),
        ({"fills": MORNING, "already_done": 5}, "give no other total"),
        ({"fills": fills("10:00", day="2025-05-12 ")}, "the history runs to 2025-05-16"),
        ({"fills": fills("05:00", "10:00")}, "far outside"),
        ({"fills": fills("10:00", price=18.2)}, "far from the order's price"),
        ({"fills": fills("10:00", shares=500_000)}, "complete the order"),
        ({"fills": fills()}, "no fills yet"),
        ({"fills_timezone": "UTC"}, "no fills for it"),
    ],
)
def test_doubtful_fills_get_a_question(given, cause):
    with pytest.raises(PriceFileError, match=cause):
        forecast(HISTORY, **ORDER, **given)


def test_a_saved_request_takes_the_answers_to_questions_about_its_fills():
    rows = [["symbol", "transacttime", "qty", "price"]]
    rows += [[name, "20250519-14:00:00", shares, 51.4] for name, shares in (("A", 7), ("B", 9))]
    request = forecast(HISTORY, quantity=1_000).request
    rest = replan(request, fills=as_csv(rows), security="B", timezone="America/New_York")
    assert (rest["quantity"], rest["timestamps"][0][11:16]) == (991, "10:01")
