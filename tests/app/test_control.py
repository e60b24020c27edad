"""Cancelling, time limits and lanes. How fast each acts is for `make reactions` to say."""

import http.client

import pytest

from tests import naive
from tests.harness import eventually
from tests.samples import ENDLESS, SMALL, long_job


@pytest.fixture
def busy(service):
    """The ids of long jobs: two that take every worker of the long lane, then two that wait."""
    ids = []
    for status in ("running", "running", "queued", "queued"):
        ids.append(service.submit(long_job()))
        service.job_when(ids[-1], status=status)
    yield ids
    for job_id in reversed(ids):
        service.client.delete(f"/v1/jobs/{job_id}")


@pytest.mark.parametrize("method", ENDLESS)
def test_a_cancelled_job_keeps_its_best_schedule(service, method):
    job_id = service.submit(ENDLESS[method])
    eventually(lambda: service.job(job_id)["progress"]["upper_bound"])
    service.client.post(f"/v1/jobs/{job_id}/cancel").raise_for_status()

    job = service.job(job_id, wait=20)
    result = job["result"]
    assert (job["status"], result["stopped_by"]) == ("cancelled", "cancel")
    assert result["lower_bound"] <= result["upper_bound"]
    assert naive.allowed(ENDLESS[method], result["schedule"])


def test_cancelling_an_ended_job_changes_nothing(service):
    job = service.solve(SMALL)
    assert service.client.post(f"/v1/jobs/{job['id']}/cancel").json() == job


def test_a_job_stopped_by_its_time_limit_has_succeeded(service):
    job = service.solve(long_job(seconds=0.5))
    assert (job["status"], job["result"]["stopped_by"]) == ("succeeded", "time_limit")


def test_a_quick_job_passes_long_ones(service, busy):
    assert service.solve(SMALL)["status"] == "succeeded"
    assert [service.job(job_id)["status"] for job_id in busy] == ["running"] * 2 + ["queued"] * 2
    assert service.metric("blocksale_jobs_queued", lane="long") == 2
    assert service.metric("blocksale_jobs_running") == 2


def test_a_queued_job_is_cancelled_without_running(service, busy):
    job = service.client.post(f"/v1/jobs/{busy[2]}/cancel").json()
    assert (job["status"], job["attempts"], job["result"]) == ("cancelled", 0, None)
    assert service.client.get(f"/v1/jobs/{busy[2]}/schedule.csv").status_code == 409


def test_deleting_a_running_job_frees_its_worker_and_stores_nothing(service, busy):
    service.client.delete(f"/v1/jobs/{busy[0]}")
    service.job_when(busy[2], status="running")
    assert service.client.get(f"/v1/jobs/{busy[0]}").status_code == 404


def test_a_wait_that_runs_out_gives_the_job_as_it_is(service, busy):
    reply = service.client.post("/v1/jobs?wait=0.1", json=long_job())
    busy.append(reply.json()["id"])
    assert (reply.status_code, reply.json()["status"]) == (202, "queued")


def test_long_polls_hold_up_no_other_request(service, busy):
    polls = [http.client.HTTPConnection("127.0.0.1", service.port) for _ in range(200)]
    for poll in polls:
        poll.request("GET", f"/v1/jobs/{busy[3]}?wait=60")
    assert service.solve(SMALL)["status"] == "succeeded"
    service.client.post(f"/v1/jobs/{busy[3]}/cancel")
    for poll in polls:
        assert b'"status":"cancelled"' in poll.getresponse().read()
        poll.close()
