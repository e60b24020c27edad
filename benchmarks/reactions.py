"""How soon the service reacts to a cancel, a limit or a fault: `make reactions`."""

import signal
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait

from benchmarks.report import duration, machine, table
from blocksale import simulate_prices
from tests.harness import Json, Lab, Service, eventually, running_service
from tests.samples import ENDLESS, SMALL, UNPROVED, long_job

Figure = tuple[str, float]


def timed(action: Callable[[], object]) -> float:
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def cancel_delay(service: Service, request: Json, after: float) -> float:
    job_id = service.submit(request)
    eventually(lambda: service.job(job_id)["started_at"])
    time.sleep(after)
    started = time.perf_counter()
    service.client.post(f"/v1/jobs/{job_id}/cancel")
    assert service.job(job_id, wait=60)["status"] == "cancelled"
    return time.perf_counter() - started


def overrun(service: Service, request: Json, limit: float) -> float:
    options = request["options"] | {"time_limit": limit}
    return service.solve(request | {"options": options})["result"]["seconds"] - limit


def control() -> Iterator[Figure]:
    with running_service() as service:
        requests, moments = ENDLESS.values(), (0.2, 0.9, 1.7)
        delays = [cancel_delay(service, each, at) for each in requests for at in moments]
        yield "From a cancel to the job's end, over six methods", max(delays)
        overruns = [overrun(service, each, at) for each in requests for at in moments]
        yield "Past a time limit, over six methods", max(overruns)
        for _ in range(50):
            service.submit(long_job())
        times = [timed(lambda: service.solve(SMALL)) for _ in range(20)]
        yield "A quick job, behind 50 long ones", max(times)


def crowding() -> Iterator[Figure]:
    with running_service({"BLOCKSALE_API_KEYS": "anna,ben"}) as service:
        job = service.solve({"prices": simulate_prices(100_000), "quantity": 10**11} | UNPROVED)
        small = {
            "json": SMALL | {"schedule": [1, 2, 3]},
            "headers": {"Authorization": "Bearer ben"},
        }

        def download() -> None:
            service.client.get(f"/v1/jobs/{job['id']}/schedule.csv").raise_for_status()

        def evaluate() -> None:
            service.client.post("/v1/evaluations", **small).raise_for_status()

        with ThreadPoolExecutor(10) as threads:
            downloads, times = [threads.submit(download) for _ in range(10)], []
            while wait(downloads, timeout=0.05).not_done:
                times.append(timed(evaluate))
        for each in downloads:
            each.result()
        yield "A small evaluation, during ten downloads of 100,000 steps", max(times)


def faults() -> Iterator[Figure]:
    with Lab() as lab:
        valkey = lab.valkey()
        env = {"BLOCKSALE_REDIS_URL": valkey.url}
        gateway, worker = lab.serve(env), lab.worker(env)
        gateway.wait_until_ready()
        job_id = gateway.submit(long_job())
        gateway.job_when(job_id, status="running")
        for solver in worker.children():
            solver.kill()
        yield (
            "A killed solver's job runs again",
            timed(lambda: gateway.job_when(job_id, attempts=2)),
        )
        lab.worker(env)
        worker.kill_group()
        yield (
            "A killed worker's job runs again",
            timed(lambda: gateway.job_when(job_id, attempts=3)),
        )

        def refused() -> None:
            assert gateway.client.post("/v1/jobs", json=SMALL).status_code == 503

        valkey.process.send_signal(signal.SIGSTOP)
        yield "A 503 while Redis is frozen", max(timed(refused) for _ in range(3))
        valkey.kill()
        yield "A 503 while Redis is down", max(timed(refused) for _ in range(3))


if __name__ == "__main__":
    print(machine())
    rows = [(name, duration(seconds)) for name, seconds in [*control(), *crowding(), *faults()]]
    print(table("Reactions", ["What", "At worst"], rows))
