"""Races between callers, solvers and the reconciler, played out step by step on a real server."""

import asyncio
import json
import time

import pytest

from blocksale import Request
from tests.harness import Lab
from tests.samples import SMALL
from worker.attempt import Attempt
from worker.jobs.claims import Claims
from worker.jobs.record import FORMAT, NO_PROGRESS, NewerFormatError
from worker.jobs.store import Store
from worker.settings import Settings


class Desk:
    """The gateway's side of the store, without an event loop to mind."""

    def __init__(self, url: str) -> None:
        self._url = url

    def __call__(self, operation: str, *arguments):
        async def call():
            store = Store(self._url, Settings())
            async with store.redis:
                return await getattr(store, operation)("local", *arguments)

        return asyncio.run(call())

    def submit(self, body: bytes = json.dumps(SMALL).encode()) -> str:
        return self("submit", Request.model_validate(SMALL), body, None).id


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
    with pytest.raises(NewerFormatError):
        desk("read", job_id)
