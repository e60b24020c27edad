"""`POST /v1/reviews` and `POST /v1/calibrations`, on a real server."""

import json

import pytest

from blocksale import calibrate, review
from tests.blocksale.reviews.test_review import BARS_CSV, FILLS_CSV, ORDER


def test_a_job_or_a_request_gives_the_librarys_review(service):
    expected = review(ORDER, FILLS_CSV, bars=BARS_CSV, arrival_price=50.1).model_dump(mode="json")
    job = service.solve(ORDER)
    files, request = {"fills": FILLS_CSV, "bars": BARS_CSV}, {"request": json.dumps(ORDER)}
    for query, data in (({"job": job["id"]}, {}), ({}, request)):
        query["arrival_price"] = 50.1
        reply = service.client.post("/v1/reviews", params=query, files=files, data=data)
        assert reply.json() == expected
    assert service.client.get("/v1/jobs?limit=1").json()["jobs"][0]["id"] == job["id"]


def test_a_schedule_is_the_plan(service):
    data = {"request": json.dumps(ORDER), "schedule": "[1, 2, 3, 994]"}
    reply = service.client.post("/v1/reviews", files={"fills": FILLS_CSV}, data=data)
    assert [step["planned"] for step in reply.json()["steps"]] == [1, 2, 3, 994]


@pytest.mark.parametrize(
    ("data", "field"),
    [
        ({}, "job"),
        ({"request": json.dumps(ORDER | {"side": "buy"})}, "fills"),
        ({"request": json.dumps(ORDER), "schedule": "[1"}, "schedule"),
        ({"request": json.dumps(ORDER), "schedule": "[1]"}, "schedule"),
    ],
)
def test_a_question_names_its_field(service, data, field):
    reply = service.client.post("/v1/reviews", files={"fills": FILLS_CSV}, data=data)
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (422, field)


def test_reviews_are_calibrated_as_in_the_library(service):
    reviews = [review(ORDER, FILLS_CSV, arrival_price=price) for price in (49.9, 50.1)]
    body = {"reviews": [each.model_dump(mode="json") for each in reviews]}
    reply = service.client.post("/v1/calibrations", json=body)
    assert reply.json() == calibrate(reviews).model_dump(mode="json")
    assert service.client.post("/v1/calibrations", json={"reviews": []}).status_code == 422
