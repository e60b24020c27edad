"""`blocksale review` and `blocksale calibrate`."""

import json
from pathlib import Path

import pytest

from blocksale import review
from tests.blocksale.reviews.test_review import BARS_CSV, FILLS_CSV, ORDER

FILES = {"order": ORDER, "fills": FILLS_CSV.decode(), "bars": BARS_CSV.decode()}


def test_the_summary_has_each_figure_and_the_verdict(command):
    shown = command("review order fills --bars bars --report review.html", **FILES).stdout
    for figure in ("800 of 1,000 shares at 49.7125", "57.50 bps", "43.00 bps", "20.00 bps"):
        assert figure in shown
    assert "within what the risk explains" in shown
    assert "within what the risk explains" in Path("review.html").read_text("utf-8")


def test_a_job_is_reviewed_by_its_id(command, service):
    line = f"review {service.solve(ORDER)['id']} fills --json --url {service.url}"
    assert json.loads(command(line, **FILES).stdout) == review(ORDER, FILLS_CSV).model_dump()


def test_a_schedule_of_ones_own_is_the_plan(command):
    outcome = command("review order fills --schedule mine --json", mine=[1, 2, 3, 994], **FILES)
    assert [step["planned"] for step in json.loads(outcome.stdout)["steps"]] == [1, 2, 3, 994]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("review order fills --fills-timezone UTC", "Then set --fills-timezone"),
        ("review fills order", "'fills' is no JSON request"),
        ("review abc123 fills", "For a job's id, give --url"),
        ("review order fills --report fills", "would overwrite"),
        ("calibrate fills", "'fills' holds no reviews"),
    ],
)
def test_a_refusal_is_one_line(command, line, cause):
    outcome = command(line, **FILES)
    assert (outcome.exit_code, outcome.stderr.count("\n")) == (1, 1)
    assert cause in outcome.stderr


def test_reviews_are_calibrated_from_files_lists_and_lines(command):
    text = command("review order fills --json", **FILES).stdout
    one = json.loads(text)
    outcome = command("calibrate one list lines", one=one, list=[one] * 2, lines=text * 9)
    assert "Over 12 orders" in outcome.stdout
    assert f"set --impact-scale to {55.5 / 41:.2g}" in outcome.stdout
    assert "Some reviews are the same" in outcome.stderr


def test_evaluate_points_to_review_for_fills_but_not_for_a_plan(command):
    command("solve order --csv plan", **FILES)
    of_plan, of_fills = (command(f"evaluate order --schedule {n}") for n in ("plan", "fills"))
    assert "the model's price for this schedule" in of_plan.stdout
    assert ["blocksale review" in each.stderr for each in (of_plan, of_fills)] == [False, True]
