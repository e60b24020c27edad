"""A job's life through the real gateway, workers and server."""

import csv
import io
import json
import uuid
from concurrent.futures import ThreadPoolExecutor
from typing import get_args

import pytest

from app.job import Job, JobPage
from blocksale import Request, simulate_prices, solve
from blocksale.schema.request import Method
from tests.samples import SMALL


def test_a_submitted_job_can_be_polled_to_its_result(service):
    reply = service.client.post("/v1/jobs", json={**SMALL, "label": 'Zürich "desk"'})
    assert (reply.status_code, reply.json()["status"]) == (202, "queued")
    assert reply.headers["cache-control"] == "no-store"

    job = Job.model_validate_json(service.client.get(reply.headers["location"] + "?wait=60").text)
    assert (job.status, job.attempts, job.label) == ("succeeded", 1, 'Zürich "desk"')
    assert job.created_at <= job.started_at <= job.finished_at
    assert (job.progress.fraction, job.progress.lower_bound) == (1, job.result.lower_bound)


@pytest.mark.parametrize("method", get_args(Method))
def test_the_service_gives_what_the_library_gives(service, method):
    request = {
        "prices": simulate_prices(40),
        "N": 9_050,
        "g": {"kind": "table", "points": [[0, 0], [4000, 0.5], [10_000, 0.6]]},
        "impact_bps": 100,
        "lot_size": 100,
        "max_per_step": 700,
        "volumes": [9000, 5000] * 20,
        "method": method,
    }
    reply = service.client.post("/v1/jobs?wait=60", json=request)
    assert reply.status_code == 200
    assert reply.json()["result"] | {"seconds": 0} == solve(request).model_dump() | {"seconds": 0}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_body_is_json_whatever_its_content_type(service, encoding):
    as_curl_sends = {"Content-Type": "application/x-www-form-urlencoded"}
    content = json.dumps(SMALL).encode(encoding)
    reply = service.client.post("/v1/jobs?wait=60", content=content, headers=as_curl_sends)
    assert reply.json()["status"] == "succeeded"


def test_the_largest_request_is_taken(service):
    steps = 100_000
    prices = simulate_prices(steps)
    request = {
        "prices": prices,
        "floor_prices": [price / 3 for price in prices],
        "volumes": [1234567.5] * steps,
        "timestamps": ["Mon, Mar 3, 2025 09:30:00[Europe/London]"] * steps,
        "min_per_step": [1] * steps,
        "max_per_step": [10**8] * steps,
        "quantity": 10**12,
        "method": "uniform",
        "options": {"bound": "paper", "start": [10**7] * steps},
    }
    job = service.solve(request)
    assert job["result"]["schedule"] == [10**7] * steps
    assert service.client.get(f"/v1/jobs/{job['id']}/schedule.csv").text.count("\n") == steps + 1


def test_concurrent_submits_with_one_key_make_one_job(service):
    key = str(uuid.uuid4())

    def submit(request):
        return service.client.post("/v1/jobs", json=request, headers={"Idempotency-Key": key})

    respelt = dict(reversed(SMALL.items())) | {"quantity": 5e4}
    with ThreadPoolExecutor(8) as threads:
        (job_id,) = {reply.json()["id"] for reply in threads.map(submit, [SMALL, respelt] * 8)}

    refused = submit({**SMALL, "quantity": 7})
    assert (refused.status_code, refused.json()["errors"][0]["field"]) == (422, "Idempotency-Key")
    service.client.delete(f"/v1/jobs/{job_id}")
    assert submit(SMALL).json()["id"] != job_id


def test_jobs_are_listed_newest_first_in_pages_without_schedules(service):
    ids = [service.solve(SMALL)["id"] for _ in range(5)]
    first = service.client.get("/v1/jobs?limit=3")
    page = JobPage.model_validate_json(first.text)
    service.solve(SMALL)  # a new job does not shift later pages
    second = service.client.get(f"/v1/jobs?limit=2&cursor={page.next_cursor}").json()
    assert [job.id for job in page.jobs] + [job["id"] for job in second["jobs"]] == ids[::-1]
    assert page.jobs[0].result.optimal
    assert '"schedule"' not in first.text


def test_a_deleted_job_is_gone_from_every_route(service):
    path = f"/v1/jobs/{service.solve(SMALL)['id']}"
    assert service.client.delete(path).status_code == 204
    for method, suffix in (
        ("GET", ""),
        ("DELETE", ""),
        ("POST", "/cancel"),
        ("GET", "/schedule.csv"),
        ("GET", "/request"),
    ):
        assert service.client.request(method, path + suffix).status_code == 404
    assert path[-32:] not in service.client.get("/v1/jobs").text


def test_any_label_comes_back_as_it_was_sent(service):
    label = '\x00\x7f"\\/\n\u2028\U0001f4c9'
    assert service.solve({**SMALL, "label": label})["label"] == label
    assert service.client.get("/v1/jobs?limit=1").json()["jobs"][0]["label"] == label


def test_a_jobs_request_can_be_read_and_sent_again(service):
    sent = {"prices": [3, 4, 3.5], "N": 900, "g": {"kind": "power"}, "max_done": [None, 700, None]}
    job = service.solve(sent)
    request = service.client.get(f"/v1/jobs/{job['id']}/request").json()
    assert (request["quantity"], request["options"]["time_limit"]) == (900, 600)
    defaults = {"side", "lot_size", "already_sold", "method", "options"}  # older clients know these
    assert request.keys() == {"prices", "quantity", "penalty", "max_done", *defaults}
    assert Request.model_validate(request).model_dump() == Request.model_validate(sent).model_dump()
    assert service.solve(request)["result"]["schedule"] == job["result"]["schedule"]


def test_a_listed_frontier_has_no_schedules(service):
    job = service.solve({**SMALL, "volatility_bps": 20, "options": {"frontier": 3}})
    page = service.client.get("/v1/jobs?limit=1")
    (listed,) = JobPage.model_validate_json(page.text).jobs
    assert [point.gap for point in listed.result.frontier] == [
        point["gap"] for point in job["result"]["frontier"]
    ]
    assert '"schedule"' not in page.text


def test_the_schedule_downloads_as_csv(service):
    job = service.solve({**SMALL, "timestamps": ["a", "b", "c"]})
    reply = service.client.get(f"/v1/jobs/{job['id']}/schedule.csv")
    rows = list(csv.DictReader(io.StringIO(reply.text)))
    assert reply.headers["content-type"] == "text/csv; charset=utf-8"
    assert [row["time"] for row in rows] == ["a", "b", "c"]
    assert [int(row["shares"]) for row in rows] == job["result"]["schedule"]
    assert sum(float(row["proceeds"]) for row in rows) == pytest.approx(
        job["result"]["lower_bound"]
    )


def test_metrics_count_outcomes_and_times(service):
    names = ["jobs_ended_total", "job_wait_seconds_count", "job_solve_seconds_count"]
    service.solve(SMALL)
    before = [service.metric(f"blocksale_{name}") for name in names]
    service.solve(SMALL)
    assert [service.metric(f"blocksale_{name}") for name in names] == [n + 1 for n in before]
    assert service.metric("blocksale_job_solve_seconds_sum", lane="quick") > 0
