"""While Redis is away callers are told so, and afterwards all recovers unaided."""

import http.client
import json
import resource
import signal
import time
from contextlib import suppress
from functools import partial

import psutil
import pytest

from tests.harness import eventually, is_store
from tests.samples import SMALL, UNPROVED, long_job
from worker.jobs.script import LEASE_SECONDS


def assert_unavailable(gateway, job_id: str) -> None:
    for path in ("/readyz", f"/v1/jobs/{job_id}?wait=60"):
        reply = gateway.client.get(path, timeout=20)
        assert (reply.status_code, reply.headers["retry-after"]) == (503, "2")
    assert gateway.client.get("/healthz").status_code == 200


@pytest.mark.parametrize("outage", ["killed", "frozen"])
def test_an_outage_longer_than_a_lease_loses_no_result_and_reruns_no_job(cluster, outage):
    gateway, valkey = cluster.gateway, cluster.valkey
    outlasting, ending = gateway.submit(long_job()), gateway.submit(long_job(seconds=6))
    for job_id in (outlasting, ending):
        gateway.job_when(job_id, status="running")

    def submit():
        return gateway.client.post("/v1/jobs", json=SMALL, headers={"Idempotency-Key": "once"})

    lapsed = time.monotonic() + LEASE_SECONDS + 1
    if outage == "killed":
        valkey.kill()
    else:
        valkey.process.send_signal(signal.SIGSTOP)
    assert submit().status_code == 503  # a frozen server still carries this out when it thaws
    assert_unavailable(gateway, outlasting)
    cause = {"killed": "ConnectionError", "frozen": "TimeoutError"}[outage]
    assert cause in [line["cause"] for line in gateway.events("answered 503")]
    time.sleep(max(lapsed - time.monotonic(), 0))
    for event in ("redis is still unavailable", "a solver cannot renew", "a solver is waiting"):
        assert eventually(partial(cluster.worker.events, event))[0]["reason"]

    # The solvers stay away a moment longer, so that the reconciler sees their lapsed leases.
    solvers = cluster.worker.children()
    for solver in solvers:
        solver.suspend()
    if outage == "killed":
        valkey.start()
    else:
        valkey.process.send_signal(signal.SIGCONT)
    eventually(lambda: "redis is back" in gateway.output)
    for solver in solvers:
        solver.resume()

    gateway.job_when(ending, status="succeeded", attempts=1)
    gateway.job_when(submit().json()["id"], status="succeeded")
    gateway.wait_until_ready()
    assert len(gateway.client.get("/v1/jobs").json()["jobs"]) == 3
    assert gateway.job(outlasting)["status"] == "running"
    assert gateway.metric("blocksale_jobs_requeued_total") == 0


def test_a_caller_learns_its_jobs_id_though_redis_dies_during_the_wait(cluster):
    submit = http.client.HTTPConnection("127.0.0.1", cluster.gateway.port)
    submit.request("POST", "/v1/jobs?wait=60", json.dumps(long_job()))
    eventually(lambda: "job queued" in cluster.gateway.output)
    cluster.valkey.kill()
    reply = submit.getresponse()
    assert reply.status == 202
    cluster.valkey.start()
    cluster.gateway.job_when(json.load(reply)["id"], status="running")
    submit.close()


def test_a_gateway_and_a_worker_may_start_before_a_redis_with_a_password(lab):
    valkey = lab.valkey()
    valkey.kill()
    url = valkey.url.replace("//", "//:p%40ss%2Fw0rd@").replace("/0", "?db=3")
    env = {"BLOCKSALE_REDIS_URL": url}
    gateway, worker = lab.serve(env), lab.worker(env)
    eventually(
        lambda: all("redis is unavailable" in each.output for each in (gateway, worker)), 240
    )
    valkey.command += ["--requirepass", "p@ss/w0rd"]
    valkey.start()
    gateway.wait_until_ready()
    assert gateway.solve(SMALL)["status"] == "succeeded"
    assert "w0rd" not in gateway.output + worker.output


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="It limits another process's files")
def test_a_disk_that_refuses_writes_makes_the_service_unready_until_it_is_mended(lab):
    service = lab.serve({"BLOCKSALE_WORKERS": "1"})
    service.wait_until_ready()
    job = service.solve({"prices": [100.125] * 9000, "quantity": 9} | UNPROVED)

    def limit_files(size: int) -> None:
        """Of the server, and of those that `serve` starts after it."""
        servers = [child for child in service.children() if is_store(child)]
        for process in [psutil.Process(service.process.pid), *servers]:
            with suppress(psutil.NoSuchProcess):
                process.rlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    limit_files(60_000)  # under the store's size, and over the logs'

    def restarted_twice() -> bool:
        assert service.client.get("/readyz").status_code == 503
        return [line["child"] for line in service.events("restarting")].count("valkey") > 2

    eventually(restarted_twice)
    limit_files(resource.RLIM_INFINITY)
    service.wait_until_ready()
    assert service.job(job["id"]) == job
