"""Races between callers, solvers and the reconciler, played out step by step on a real server."""

import asyncio
import json
import time

import pytest
import redis
from redis.asyncio import Redis

from blocksale import Basket, Request
from tests.harness import Lab
from tests.samples import BASKET, SMALL
from worker.attempt import Attempt
from worker.jobs.claims import Claims
from worker.jobs.errors import NewerFormatError, UnknownJobError
from worker.jobs.record import FORMAT, NO_PROGRESS
from worker.jobs.store import Store, submission_of
from worker.settings import Settings


class Desk:
    """The gateway's side of the store, without an event loop to mind."""

    def __init__(self, url: str) -> None:
        self._url = url

    def __call__(self, operation: str, *arguments, owner="local"):
        async def call():
            store = Store(self._url, Settings())
            async with store.redis:
                return await getattr(store, operation)(owner, *arguments)

        return asyncio.run(call())

    def submit(self, body: bytes = json.dumps(SMALL).encode(), owner="local") -> str:
        submission = submission_of(Request.model_validate(SMALL))._replace(body=body)
        return self("submit", submission, None, owner=owner).id


@pytest.fixture(scope="module")
def valkey():
    with Lab() as lab:
        yield lab.valkey()


@pytest.fixture
def claims(valkey):
    valkey.client.flushall()
    return Claims(valkey.url)


@pytest.fixture
def desk(valkey, claims):
    return Desk(valkey.url)


@pytest.fixture
def held(desk, claims):
    """The id of a job that the solver "a" holds."""
    job_id = desk.submit()
    assert claims.claim(job_id, "a")
    return job_id


def reconcile_after_steady_service(claims: Claims) -> None:
    claims.redis.hset("blocksale:reconciler", mapping={"last_run": time.time(), "steady_since": 0})
    claims.reconcile()


def test_one_claim_wins_and_may_be_repeated(desk, claims, held):
    assert claims.claim(held, "b") is None
    assert json.loads(claims.claim(held, "a")) == SMALL
    assert desk("read", held).attempts == 1


def test_a_job_ends_once_however_often_it_is_settled(desk, claims, held):
    assert claims.settle(held, "a", "succeeded", {"result": "1"}) == "succeeded"
    assert claims.settle(held, "a", "failed", {"result": "2"}) == "succeeded"
    assert claims.claim(held, "a") is None
    assert not claims.renew(held, "a", NO_PROGRESS)
    assert desk("read", held).result == b"1"


def test_a_renewed_lease_is_kept(desk, claims, held):
    claims.redis.zadd("blocksale:leases", {held: 1})
    assert claims.renew(held, "a", NO_PROGRESS)
    reconcile_after_steady_service(claims)
    assert desk("read", held).status == "running"


def test_a_solver_that_lost_its_lease_can_change_nothing(desk, claims, held):
    claims.redis.zadd("blocksale:leases", {held: 1})
    reconcile_after_steady_service(claims)
    assert claims.claim(held, "b")
    assert not claims.renew(held, "a", NO_PROGRESS)
    assert claims.settle(held, "a", "succeeded", {"result": "1"}) is None
    assert desk("read", held).status == "running"


def test_a_deleted_job_is_not_brought_back_by_its_solver(desk, claims, held):
    desk("delete", held)
    assert not claims.renew(held, "a", NO_PROGRESS)
    assert claims.settle(held, "a", "succeeded", {"result": "1"}) is None
    assert not claims.redis.exists(f"blocksale:job:{held}", "blocksale:leases")


def test_a_cancel_that_comes_too_late_leaves_the_result(desk, claims, held):
    desk("cancel", held)
    assert claims.settle(held, "a", "succeeded", {"result": "1"}) == "succeeded"


def test_a_cancelled_job_is_not_restarted_when_its_solver_dies(desk, claims, held):
    desk("cancel", held)
    claims.bury("a")
    assert desk("read", held).status == "cancelled"


def test_a_cancelled_job_cannot_be_claimed(desk, claims):
    job_id = desk.submit()
    desk("cancel", job_id)
    assert claims.claim(job_id, "a") is None


def test_handing_back_never_fails_a_job(claims, held):
    for _ in range(5):
        assert claims.settle(held, "a", "cancelled", {"result": "1"}) == "queued"
        assert claims.claim(held, "a")


def test_a_server_out_of_memory_still_takes_a_result(desk, claims, held):
    claims.redis.config_set("maxmemory", 1)
    try:
        assert claims.settle(held, "a", "succeeded", {"result": "1"}) == "succeeded"
    finally:
        claims.redis.config_set("maxmemory", 0)


def test_a_solver_that_raises_fails_its_job(desk, claims):
    job_id = desk.submit(b'{"prices": []}')
    Attempt(claims, job_id, "a").run(64, lambda: False)
    record = desk("read", job_id)
    assert (record.status, record.result) == ("failed", None)
    assert "ValidationError" in record.error


def test_a_newer_format_is_left_for_a_newer_release(desk, claims):
    job_id = desk.submit()
    claims.redis.hset(f"blocksale:job:{job_id}", "format", FORMAT + 1)
    assert claims.claim(job_id, "a") is None
    assert desk("page", 10, None) == ([], None)
    stored = claims.redis.hgetall(f"blocksale:job:{job_id}")
    for operation in ("read", "cancel", "delete"):
        with pytest.raises(NewerFormatError):
            desk(operation, job_id)
    assert claims.redis.hgetall(f"blocksale:job:{job_id}") == stored


def test_an_expired_basket_leaves_its_list(desk, claims):
    job_id = desk("submit", submission_of(Basket(**BASKET)), None).id
    claims.redis.hset(f"blocksale:job:{job_id}", "retention", 0)
    assert claims.redis.exists("blocksale:jobs:local:baskets")
    desk("cancel", job_id)
    claims.reconcile()
    assert claims.redis.keys("blocksale:job*") == []


def test_a_newer_formats_lapsed_lease_is_left_too(claims, held):
    claims.redis.hset(f"blocksale:job:{held}", "format", FORMAT + 1)
    claims.redis.zadd("blocksale:leases", {held: 1})
    reconcile_after_steady_service(claims)
    assert claims.redis.hget(f"blocksale:job:{held}", "status") == b"running"
    assert claims.redis.zscore("blocksale:leases", held) == 1


def test_a_delete_whose_reply_is_lost_succeeds(desk, held, monkeypatch):
    parse, lost = Redis.parse_response, []

    async def lose_the_deletes_reply(*arguments, **options):
        reply = await parse(*arguments, **options)
        if reply == [b"ok"] and not lost:
            lost.append(reply)
            raise redis.ConnectionError
        return reply

    monkeypatch.setattr(Redis, "parse_response", lose_the_deletes_reply)
    desk("delete", held)
    assert lost
    with pytest.raises(UnknownJobError):
        desk("delete", held)


def test_a_stopped_solvers_job_is_not_to_blame(desk, claims, held):
    for _ in range(5):
        claims.bury("a", stopped=True)
        assert desk("read", held).status == "queued"
        assert claims.claim(held, "a")


def take_next(claims: Claims) -> str:
    """As a solver does: the message at the right, then its job."""
    job_id = json.loads(claims.redis.rpop("blocksale:messages:quick"))["headers"]["id"]
    assert claims.claim(job_id, "a")
    return job_id


def test_owners_take_turns_and_each_keeps_its_order(desk, claims):
    anna = [desk.submit(owner="anna") for _ in range(6)]
    assert take_next(claims) == anna[0]
    ben = [desk.submit(owner="ben") for _ in range(2)]
    expected = [anna[1], anna[2], ben[0], anna[3], ben[1], anna[4], anna[5]]
    assert [take_next(claims) for _ in expected] == expected
    assert claims.redis.keys("blocksale:queued:*") == []


def test_owners_who_send_one_job_at_a_time_do_not_starve_a_backlog(desk, claims):
    owners = {desk.submit(owner=owner): owner for owner in ["anna"] * 12 + ["ben", "cleo"]}
    served = []
    for _ in range(18):
        served.append(owner := owners[take_next(claims)])
        if owner != "anna":
            owners[desk.submit(owner=owner)] = owner
    assert min(map(served.count, ["anna", "ben", "cleo"])) >= 4
