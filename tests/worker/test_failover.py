"""The service follows its primary, unaided."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.harness import Lab, eventually, free_port
from tests.replicas import Replicated
from tests.samples import SMALL, long_job


@pytest.fixture(scope="module")
def stack():
    with Lab() as lab:
        servers = Replicated(lab)
        env = {"BLOCKSALE_REDIS_URL": servers.url, "BLOCKSALE_WORKERS": "1"}
        lab.worker(env)
        usual, careful = lab.gateway(env), lab.gateway(env | {"BLOCKSALE_REPLICAS": "1"})
        usual.wait_until_ready()
        yield servers, usual, careful


def submit(gateway, key):
    return gateway.client.post("/v1/jobs", json=SMALL, headers={"Idempotency-Key": key})


def cut_off(replica) -> None:
    """It goes on answering reads, and falls behind."""
    replica.client.replicaof("127.0.0.1", free_port())


def test_a_planned_failover_disturbs_no_job_and_no_pooled_connection_reads_stale(stack):
    servers, gateway, other = stack
    running = gateway.submit(long_job())
    gateway.job_when(running, status="running")
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(other.job, [running] * 40))  # fills that gateway's pool

        servers.fail_over()
        cut_off(servers.replica)
        new = gateway.solve(SMALL)
        assert new["status"] == "succeeded"
        assert list(threads.map(other.job, [new["id"]] * 40)) == [new] * 40

    servers.replica.client.replicaof("127.0.0.1", servers.primary.port)
    servers.fail_over()
    gateway.client.post(f"/v1/jobs/{running}/cancel").raise_for_status()
    job = gateway.job(running, wait=30)
    assert (job["status"], job["attempts"]) == ("cancelled", 1)
    assert gateway.solve(long_job(seconds=0.5))["status"] == "succeeded"


def test_a_promoted_replica_that_lags_runs_what_it_holds_and_can_hold_all_that_was_accepted(stack):
    servers, usual, careful = stack
    servers.await_replica()
    blocker = usual.submit(long_job())
    usual.job_when(blocker, status="running")
    waiting = usual.submit(long_job(seconds=0.5))
    confirmed = eventually(lambda: submit(careful, "confirmed").json().get("id"))

    cut_off(servers.replica)
    eventually(lambda: servers.primary.client.info()["connected_slaves"] == 0)
    assert [submit(careful, "unconfirmed").status_code for _ in range(2)] == [503, 503]
    assert careful.events("answered 503")[-1]["cause"] == "UnreplicatedError"
    lost = submit(usual, "lost").json()["id"]

    servers.promote()
    assert usual.client.get(f"/v1/jobs/{lost}").status_code == 404
    usual.client.post(f"/v1/jobs/{blocker}/cancel").raise_for_status()
    for job_id in (waiting, confirmed, submit(usual, "lost").json()["id"]):
        usual.job_when(job_id, status="succeeded")
