"""The configurable limits, on a gateway with no workers, so that jobs stay queued."""

import http.client
import json
import select
import time

import pytest

from tests.harness import Lab, eventually
from tests.samples import BASKET, SMALL, long_job

LIMITS = {
    "BLOCKSALE_MAX_BODY_MB": "1",
    "BLOCKSALE_MAX_STEPS": "3000",
    "BLOCKSALE_MAX_TIME_LIMIT": "400",
    "BLOCKSALE_MAX_QUEUED": "2",
    "BLOCKSALE_MAX_STORE_MB": "8",
    "BLOCKSALE_RETENTION_SECONDS": "1",
}


@pytest.fixture(scope="module")
def stack():
    with Lab() as lab:
        valkey = lab.valkey()
        yield lab.gateway({**LIMITS, "BLOCKSALE_REDIS_URL": valkey.url}), valkey.client


@pytest.fixture
def store(stack):
    stack[1].flushall()
    eventually(lambda: stack[1].info()["used_memory"] < 4 << 20)
    return stack[1]


@pytest.fixture
def gateway(stack, store):
    return stack[0]


def start_upload(gateway, path: str, length: int) -> http.client.HTTPConnection:
    upload = http.client.HTTPConnection("127.0.0.1", gateway.port, timeout=30)
    upload.putrequest("POST", path)
    upload.putheader("Content-Length", str(length))
    upload.endheaders()
    return upload


def test_a_gateway_without_workers_is_alive_but_not_ready(gateway):
    for method in ("GET", "HEAD"):
        assert gateway.client.request(method, "/healthz").status_code == 200
        assert gateway.client.request(method, "/readyz").status_code == 503
    assert "No worker is ready" in gateway.events("answered 503")[0]["reason"]


@pytest.mark.parametrize(
    ("path", "advice"),
    [
        ("/v1/jobs", "fewer steps"),
        ("/v1/evaluations", "fewer steps"),
        ("/v1/price-files", "gzip"),
        ("/v1/forecasts?quantity=1", "only the days"),
    ],
)
def test_a_large_body_is_refused_before_it_is_sent(gateway, path, advice):
    upload = start_upload(gateway, path, 2**20 + 1)
    problem = json.load(upload.getresponse())
    assert (problem["status"], advice in problem["detail"]) == (413, True)
    upload.close()


def test_a_basket_may_be_four_times_as_large_and_hold_two_thousand_orders(gateway):
    orders = [BASKET["orders"][0] | {"security": f"S{n}"} for n in range(2000)]
    body = json.dumps({"orders": orders, "factor_loadings": [[0.5]] * 2000}).ljust(4 << 20)
    assert gateway.client.post("/v1/baskets", content=body).status_code == 202
    upload = start_upload(gateway, "/v1/baskets", len(body) + 1)
    assert "over 4 MB: use longer steps" in json.load(upload.getresponse())["detail"]
    upload.close()


def test_a_large_body_of_unstated_length_is_refused(gateway):
    assert gateway.client.post("/v1/jobs", content=iter([b" " * 2**16] * 17)).status_code == 413


def test_large_bodies_share_a_budget_and_give_it_back(gateway):
    uploads = [start_upload(gateway, "/v1/jobs", 2**20) for _ in range(9)]
    for upload in uploads:
        upload.send(b" " * (2**20 - 1))
    (answered, *_), _, _ = select.select([upload.sock for upload in uploads], [], [], 60)
    assert answered.recv(12) == b"HTTP/1.1 429"
    assert gateway.client.post("/v1/jobs", json=SMALL).status_code == 202
    for upload in uploads:
        upload.close()
    eventually(lambda: gateway.client.post("/v1/jobs", content=b" " * 2**20).status_code == 400)


def test_too_many_steps_are_refused(gateway):
    reply = gateway.client.post("/v1/jobs", json={**SMALL, "prices": [1] * 3001})
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (422, "prices")
    assert gateway.client.post("/v1/price-files", content="close\n" + "1\n" * 3001).is_client_error


def test_an_omitted_time_limit_becomes_the_longest_allowed(gateway, store):
    stored = json.loads(store.hget(f"blocksale:job:{gateway.submit(SMALL)}", "request"))
    assert stored["options"]["time_limit"] == 400
    assert gateway.client.post("/v1/jobs", json=long_job(seconds=600)).status_code == 422


def test_a_full_lane_refuses_new_jobs_but_not_repeats_or_the_other_lane(gateway):
    def submit(key: str):
        return gateway.client.post("/v1/jobs", json=long_job(), headers={"Idempotency-Key": key})

    first, _, full = submit("a"), submit("b"), submit("c")
    assert (full.status_code, full.headers["retry-after"]) == (429, "2")
    assert submit("a").json()["id"] == first.json()["id"]
    assert gateway.client.post("/v1/jobs", json=SMALL).status_code == 202
    gateway.client.post(first.headers["location"] + "/cancel")
    assert submit("c").status_code == 202


def test_one_key_cannot_fill_the_queue_and_only_it_is_told_to_cancel(lab):
    gateway = lab.gateway({"BLOCKSALE_API_KEYS": "a,b,c,d", "BLOCKSALE_MAX_QUEUED": "6"})

    def submit(key: str):
        return gateway.client.post(
            "/v1/jobs", json=SMALL, headers={"Authorization": f"Bearer {key}"}
        )

    replies = {key: [submit(key) for _ in range(4)] for key in "abcd"}
    assert [sum(each.is_success for each in replies[key]) for key in "abcd"] == [3, 2, 1, 0]
    assert {replies[key][-1].status_code for key in "abcd"} == {429}
    assert ["cancel" in replies[key][-1].text for key in "abcd"] == [True, True, True, False]


def test_an_abandoned_poll_stops_reading(gateway, store):
    def reads() -> int:
        return store.info("commandstats").get("cmdstat_hstrlen", {"calls": 0})["calls"]

    def is_quiet() -> bool:
        before = reads()
        time.sleep(0.7)  # a poll reads twice a second
        return reads() == before

    poll = http.client.HTTPConnection("127.0.0.1", gateway.port)
    poll.request("GET", f"/v1/jobs/{gateway.submit(SMALL)}?wait=60")
    eventually(lambda: not is_quiet())
    poll.close()
    eventually(is_quiet, 20)


def test_a_full_store_refuses_new_jobs_but_lets_old_ones_be_deleted(gateway, store):
    job_id = gateway.submit(SMALL)
    store.set("ballast", "x" * (9 << 20))
    assert gateway.client.post("/v1/jobs", json=SMALL).status_code == 429
    assert gateway.client.delete(f"/v1/jobs/{job_id}").status_code == 204


def test_an_ended_job_expires_without_a_trace_and_a_waiting_one_stays(gateway, store):
    waiting = gateway.submit(long_job())
    path = gateway.client.post("/v1/jobs", json=SMALL, headers={"Idempotency-Key": "k"})
    gateway.client.post(path.headers["location"] + "/cancel")
    eventually(lambda: gateway.client.get(path.headers["location"]).status_code == 404)
    assert gateway.job(waiting)["status"] == "queued"
    gateway.client.delete(f"/v1/jobs/{waiting}")
    eventually(lambda: set(store.keys()) == {"blocksale:counts", "blocksale:reconciler"})
