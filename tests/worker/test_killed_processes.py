"""After a 202, a job reaches exactly one final state, whatever is killed."""

import os
import signal
from contextlib import suppress

import psutil

from tests.harness import Service, eventually, is_alive
from tests.samples import SMALL, long_basket, long_job


def start_long_job(gateway: Service, seconds: float = 300) -> str:
    job_id = gateway.submit(long_job(seconds))
    gateway.job_when(job_id, status="running")
    return job_id


def assert_ends_once(gateway: Service, job_id: str, attempts: int) -> None:
    gateway.job_when(job_id, status="running", attempts=attempts)
    gateway.client.post(f"/v1/jobs/{job_id}/cancel")
    job = gateway.job(job_id, wait=60)
    assert (job["status"], job["attempts"]) == ("cancelled", attempts)
    assert sum(job["result"]["schedule"]) == long_job()["quantity"]
    assert gateway.metric("blocksale_jobs_ended_total", status="cancelled") == 1


def kill_all(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def test_a_killed_solver_is_replaced_and_its_job_restarts(cluster):
    job_id = start_long_job(cluster.gateway)
    kill_all(cluster.worker.children())
    assert_ends_once(cluster.gateway, job_id, attempts=2)


def test_a_basket_restarts_too(cluster):
    gateway = cluster.gateway
    job_id = gateway.submit(long_basket())
    gateway.job_when(job_id, status="running")
    kill_all(cluster.worker.children())
    gateway.job_when(job_id, status="running", attempts=2)
    gateway.client.post(f"/v1/baskets/{job_id}/cancel")
    job = gateway.job(job_id, wait=60)
    assert [sum(plan["schedule"]) for plan in job["result"]["orders"]] == [10**6] * 2


def test_a_job_that_keeps_killing_solvers_fails(cluster):
    job_id = cluster.gateway.submit(long_job())
    for attempt in (1, 2, 3):
        cluster.gateway.job_when(job_id, status="running", attempts=attempt)
        kill_all(cluster.worker.children())
    job = cluster.gateway.job(job_id, wait=60)
    assert (job["status"], job["attempts"], job["result"]) == ("failed", 3, None)
    assert "3 workers died" in job["error"]
    assert cluster.gateway.solve(SMALL)["status"] == "succeeded"


def test_a_killed_worker_makes_the_service_unready_and_its_job_restarts(cluster):
    job_id = start_long_job(cluster.gateway)
    cluster.worker.kill_group()
    eventually(lambda: cluster.gateway.client.get("/readyz").status_code == 503)
    cluster.worker.start()
    assert_ends_once(cluster.gateway, job_id, attempts=2)


def test_solvers_hand_back_and_leave_when_their_pool_is_killed(cluster):
    job_id = start_long_job(cluster.gateway)
    solvers = cluster.worker.children()
    cluster.worker.kill()
    eventually(lambda: not any(map(is_alive, solvers)))
    assert cluster.gateway.job(job_id)["status"] == "queued"


def test_sigterm_hands_a_job_back(cluster):
    job_id = start_long_job(cluster.gateway)
    cluster.worker.process.send_signal(signal.SIGTERM)
    assert cluster.worker.process.wait(60) == 0
    job = cluster.gateway.job(job_id)
    assert (job["status"], job["result"]) == ("queued", None)
    assert cluster.valkey.client.hget(f"blocksale:job:{job_id}", "deaths") is None
    assert cluster.gateway.client.get("/readyz").status_code == 503
    cluster.worker.start()
    assert_ends_once(cluster.gateway, job_id, attempts=2)


def test_a_sigterm_to_the_group_is_no_death_even_for_a_solver_that_is_slow_to_stop(cluster):
    job_id = start_long_job(cluster.gateway)
    for solver in cluster.worker.children():
        solver.suspend()
    os.killpg(cluster.worker.process.pid, signal.SIGTERM)
    assert cluster.worker.process.wait(60) == 0
    assert cluster.gateway.job(job_id)["status"] == "queued"
    assert cluster.valkey.client.hget(f"blocksale:job:{job_id}", "deaths") is None


def test_a_job_runs_on_when_the_gateway_is_killed(cluster):
    job_id = start_long_job(cluster.gateway)
    cluster.gateway.kill()
    cluster.gateway.start()
    assert_ends_once(cluster.gateway, job_id, attempts=1)


def test_a_lost_message_is_sent_again(cluster):
    cluster.worker.kill_group()
    eventually(lambda: cluster.valkey.client.info()["blocked_clients"] == 0)
    job_id = cluster.gateway.submit(SMALL)
    assert job_id in cluster.valkey.client.rpop("blocksale:messages:quick")
    cluster.worker.start()
    cluster.gateway.job_when(job_id, status="succeeded", attempts=1)


def test_serve_restarts_its_children(lab):
    service = lab.serve()
    service.wait_until_ready()
    job = service.solve(SMALL)
    children = service.children()
    assert len(children) == 2
    kill_all(children)
    eventually(lambda: not any(map(is_alive, children)) and len(service.children()) == 2)
    service.wait_until_ready()
    assert service.job(job["id"]) == job
    assert service.solve(SMALL)["status"] == "succeeded"


def test_serve_clears_away_what_a_killed_one_left(lab):
    service = lab.serve()
    service.wait_until_ready()
    job_id = start_long_job(service)
    orphans = service.children(recursive=True)
    service.kill()
    service.start()
    eventually(lambda: not any(map(is_alive, orphans)))
    assert_ends_once(service, job_id, attempts=2)


def test_jobs_outlive_the_death_of_everything_at_once(lab):
    service = lab.serve({"BLOCKSALE_WORKERS": "1"})
    service.wait_until_ready()
    ended = service.solve(SMALL)
    running = start_long_job(service)
    queued = service.submit(long_job(seconds=0.5))
    service.kill_group()
    service.start()
    assert_ends_once(service, running, attempts=2)
    service.job_when(queued, status="succeeded", attempts=1)
    assert service.job(ended["id"]) == ended
