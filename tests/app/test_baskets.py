"""A basket is a job like any other, on the real gateway, workers and server."""

import csv
import io
import uuid

import pytest

from app.job import BasketPage
from blocksale import Basket, Client, solve_basket
from tests import naive
from tests.harness import eventually
from tests.samples import BASKET, SMALL, long_basket

ORDER = BASKET["orders"][0]


def test_the_service_and_its_client_give_what_the_library_gives(service):
    reply = service.client.post("/v1/baskets", json=BASKET | {"label": "pair"})
    job = service.client.get(reply.headers["location"] + "?wait=60").json()
    assert (reply.status_code, job["label"], job["progress"]["fraction"]) == (202, "pair", 1)
    expected = solve_basket(BASKET).model_dump() | {"seconds": 0}
    with Client(service.url) as client:
        results = [client.solve_basket(BASKET), client.wait(job["id"])]
    assert [result.model_dump() | {"seconds": 0} for result in results] == [expected] * 2


def test_each_kind_is_listed_and_found_under_its_own_route_only(service):
    ids = {"/v1/baskets": service.solve(BASKET)["id"], "/v1/jobs": service.solve(SMALL)["id"]}
    for route in ids:
        listed = service.client.get(route).text
        for home, job_id in ids.items():
            assert service.client.get(f"{route}/{job_id}").is_success == (home == route)
            assert (job_id in listed) == (home == route)
    page = service.client.get("/v1/baskets?limit=1").text
    assert BasketPage.model_validate_json(page).jobs[0].result.notional == 5_500_000
    assert "schedule" not in page
    assert service.client.delete(f"/v1/baskets/{ids['/v1/baskets']}").status_code == 204
    assert ids["/v1/baskets"] not in service.client.get("/v1/baskets").text


def test_a_key_finds_its_basket_again_and_no_other_job(service):
    headers = {"Idempotency-Key": str(uuid.uuid4())}

    def submit(route, request):
        reply = service.client.post(route, json=request, headers=headers).json()
        return reply.get("id") or reply["errors"][0]["field"]

    job_id = submit("/v1/baskets", BASKET)
    with_defaults = service.client.get(f"/v1/baskets/{job_id}/request").json()
    assert Basket(**with_defaults).model_dump() == Basket(**BASKET).model_dump()
    assert submit("/v1/baskets", BASKET) == submit("/v1/baskets", with_defaults) == job_id
    assert submit("/v1/baskets", BASKET | {"urgency": "low"}) == "Idempotency-Key"
    assert submit("/v1/jobs", SMALL) == "Idempotency-Key"


def test_a_basket_that_is_stopped_early_keeps_allowed_schedules_and_true_bounds(service):
    limited, cancelled = service.submit(long_basket(seconds=0.3)), service.submit(long_basket())
    eventually(lambda: service.job(cancelled)["progress"]["upper_bound"])
    service.client.post(f"/v1/baskets/{cancelled}/cancel").raise_for_status()
    jobs = [service.job(job_id, wait=60) for job_id in (limited, cancelled)]
    results = [job["result"] for job in jobs]
    assert [job["status"] for job in jobs] == ["succeeded", "cancelled"]
    assert [result["stopped_by"] for result in results] == ["time_limit", "cancel"]
    assert max(r["lower_bound"] for r in results) <= min(r["upper_bound"] for r in results)
    for result in results:
        for order, plan in zip(long_basket()["orders"], result["orders"], strict=True):
            assert naive.allowed(order, plan["schedule"])


def test_one_csv_holds_every_schedule_and_runs_no_formula(service):
    job = service.solve({"orders": [ORDER | {"security": name} for name in ("=1+1", "B")]})
    text = service.client.get(f"/v1/baskets/{job['id']}/schedule.csv").text
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["security"] for row in rows] == ["'=1+1"] * 4 + ["B"] * 4
    shares = [trade for plan in job["result"]["orders"] for trade in plan["schedule"]]
    assert [int(row["shares"]) for row in rows] == shares


def test_a_refusal_names_every_security_at_fault(service):
    orders = [ORDER | {"security": f"S{n}", "quantity": -1} for n in range(30)]
    problem = service.client.post("/v1/baskets", json={"orders": orders}).json()
    named = [fault["message"].partition(":")[0] for fault in problem["errors"]]
    assert named == [order["security"] for order in orders]
    assert problem["detail"].endswith("10 more are in errors")


@pytest.mark.parametrize(
    ("sent", "status", "words"),
    [
        (lambda: {"json": {"orders": [{}] * 2001}}, 422, "at most 2,000 orders"),
        (lambda: {"json": {"orders": [{"prices": [1] * 501}] * 2000}}, 422, "1,000,000"),
        (lambda: {"content": b"[" + b"0," * 6_000_001}, 413, "factor_loadings"),
        (lambda: {"json": BASKET | {"options": {"time_limit": 1e6}}}, 422, "at most 3600 seconds"),
    ],
    ids=["orders", "steps", "values", "time"],
)
def test_a_basket_over_a_limit_is_refused(service, sent, status, words):
    problem = service.client.post("/v1/baskets", **sent()).json()
    assert (problem["status"], words in problem["detail"]) == (status, True)
