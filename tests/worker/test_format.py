"""Every release must open what earlier ones stored. Never regenerate a format_*.json."""

import json
from itertools import permutations
from pathlib import Path

import pytest

from app.job import BasketPage, Job, JobPage
from blocksale.kinds import BASKET, ORDER
from tests.harness import Lab, path_of, route_for
from tests.samples import SMALL

SCHEDULE = [20000, 30000, 0]


def stored(name: str):
    return json.loads(Path(__file__).with_name(name).read_text())


def restore(valkey, commands) -> None:
    with valkey.client.pipeline() as transaction:
        for command in commands:
            transaction.execute_command(*command)
        transaction.execute()


def test_jobs_of_format_1_are_listed_read_and_run(cluster):
    restore(cluster.valkey, stored("format_1.json"))  # one ended job and one queued job
    client = cluster.gateway.client
    queued, ended = JobPage.model_validate(client.get("/v1/jobs").json()).jobs

    job = Job.model_validate(cluster.gateway.job(ended.id))
    assert (job.status, job.label, job.result.schedule) == ("succeeded", "ended", SCHEDULE)
    assert '"09:31",101.5,' in client.get(f"/v1/jobs/{ended.id}/schedule.csv").text
    assert cluster.gateway.job(queued.id, wait=60)["result"]["schedule"] == SCHEDULE
    assert client.get(f"/v1/jobs/{ended.id}/request").json()["lot_size"] == 100


@pytest.mark.parametrize("name", ["format_2.json", "format_3.json"])
def test_later_formats_are_listed_read_run_and_found_by_their_keys(cluster, name):
    store, gateway = stored(name), cluster.gateway  # of each kind, an ended job and its queued twin
    restore(cluster.valkey, store["commands"])
    listed = []
    for kind, page in ((ORDER, JobPage), (BASKET, BasketPage)):
        jobs = page.model_validate(gateway.client.get(f"/v1/{kind.collection}").json()).jobs
        listed += [job.id for job in jobs]
        results = [kind.job.model_validate(gateway.job(job.id, 60)).result for job in jobs]
        for one, other in permutations(results, 2):
            assert one.lower_bound <= other.upper_bound
            assert one.gap < 1e-8
    assert sorted(listed) == sorted(sent["id"] for sent in store["sent"].values())
    for key, sent in store["sent"].items():
        assert submit(gateway, key, sent["request"]) == sent["id"]
        for part in ("request", "schedule.csv", "orders.csv"):
            gateway.client.get(f"{path_of(sent['id'])}/{part}").raise_for_status()


def test_a_frontier_of_format_2_is_whole(cluster):
    store = stored("format_2.json")
    restore(cluster.valkey, store["commands"])
    job = Job.model_validate(cluster.gateway.job(store["sent"]["ended"]["id"]))
    assert [sum(point.schedule) for point in job.result.frontier] == [50_000] * 2


@pytest.fixture(scope="module")
def gateways():
    """Two on one store of release 1.0.0: with the default limits, and with far lower ones."""
    with Lab() as lab:
        valkey = lab.valkey()
        restore(valkey, stored("format_1_keyed.json")["commands"])
        env = {"BLOCKSALE_REDIS_URL": valkey.url}
        yield lab.gateway(env), lab.gateway(env | {"BLOCKSALE_MAX_TIME_LIMIT": "5"})


def submit(gateway, key, request):
    """The job's id, or the field that was refused."""
    reply = gateway.client.post(route_for(request), json=request, headers={"Idempotency-Key": key})
    return reply.json()["id"] if reply.is_success else reply.json()["errors"][0]["field"]


@pytest.mark.parametrize(("key", "sent"), stored("format_1_keyed.json")["sent"].items())
def test_a_retry_across_an_upgrade_finds_its_job_and_another_request_does_not(gateways, key, sent):
    request = sent["request"]
    for gateway in gateways:
        assert submit(gateway, key, request) == sent["id"]
        assert submit(gateway, key, request | {"side": "sell", "lot_size": 1}) == sent["id"]
    for change in ({"quantity": 7}, {"side": "buy"}, {"options": {"time_limit": 4}}):
        assert submit(gateways[0], key, request | change) == "Idempotency-Key"


def test_a_stated_time_limit_of_format_1_is_not_taken_for_the_default(gateways):
    request = stored("format_1_keyed.json")["sent"]["stated"]["request"] | {"options": {}}
    assert submit(gateways[0], "stated", request) == "Idempotency-Key"


def test_a_retry_finds_its_job_whichever_way_the_longest_time_limit_moved(gateways):
    for key, (before, after) in {"lowered": gateways, "raised": gateways[::-1]}.items():
        job_id = submit(before, key, SMALL)
        assert len(job_id) == 32
        assert submit(after, key, SMALL) == job_id


def test_a_stated_time_limit_is_part_of_the_request(gateways):
    usual, strict = gateways
    job_id = submit(usual, "nine", SMALL | {"options": {"time_limit": 9}})
    assert submit(strict, "nine", SMALL | {"options": {"time_limit": 9}}) == job_id
    assert submit(strict, "new", SMALL | {"options": {"time_limit": 9}}) == "options.time_limit"
    assert [submit(gateway, "nine", SMALL) for gateway in gateways] == ["Idempotency-Key"] * 2
