"""Mixed jobs through a service whose processes are killed at random: `make soak`.

It fails unless every accepted job ends exactly once, with the result that the library gives.
"""

import random
import signal
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import get_args

import click
import psutil
from tqdm import tqdm

from blocksale import evaluate, simulate_prices, solve
from blocksale.schema.request import Method
from tests.harness import Json, Lab, Program, Service, Valkey, eventually

CALLERS = 8
PATIENCE_SECONDS = 180  # for one job; after that it counts as lost
SOLVE_FIELDS = ("method", "options")


def make_request(rng: random.Random) -> Json:
    if rng.random() < 0.02:  # it runs until its time limit, so kills catch it running
        options = {"bound": "paper", "time_limit": 1}
        return {"prices": [100] * 2000, "quantity": 10**10, "method": "ils", "options": options}
    steps = rng.choice([1, 5, 30, 100])
    quantity = rng.randint(1, 20_000)
    request = {
        "prices": simulate_prices(steps, seed=rng.randrange(10**6)),
        "quantity": quantity,
        "impact_bps": rng.randint(10, 500),
        "penalty": {"kind": rng.choice(["rational", "sqrt", "arctan", "power"])},
        "method": rng.choice(get_args(Method)),
    }
    if rng.random() < 0.3:
        request |= {"lot_size": 10, "max_per_step": 2 * quantity // steps + 20}
    return request


def see_through(service: Service, number: int, request: Json) -> Json:
    """Submit as a careful client would, through any outage, and wait for the job's end."""

    def accepted() -> str | None:
        reply = service.client.post(
            "/v1/jobs", json=request, headers={"Idempotency-Key": f"{number}"}
        )
        return None if reply.status_code == 503 else reply.raise_for_status().json()["id"]

    def ended() -> Json | None:
        reply = service.client.get(f"/v1/jobs/{job_id}?wait=5")
        job = {} if reply.status_code == 503 else reply.raise_for_status().json()
        return job if job.get("finished_at") else None

    job_id = eventually(accepted, PATIENCE_SECONDS)
    return eventually(ended, PATIENCE_SECONDS)


def is_right(request: Json, job: Json) -> bool:
    if job["status"] != "succeeded":
        return False
    result = job["result"]
    order = {name: value for name, value in request.items() if name not in SOLVE_FIELDS}
    check = evaluate({**order, "schedule": result["schedule"]})
    if not check.allowed or abs(check.proceeds / result["lower_bound"] - 1) > 1e-12:
        return False
    if result["stopped_by"] == "time_limit":
        return "options" in request and result["lower_bound"] <= result["upper_bound"]
    again = solve(request)
    return (result["schedule"], result["upper_bound"]) == (again.schedule, again.upper_bound)


def kill(what: str, rng: random.Random, valkey: Valkey, service: Service, worker: Program) -> None:
    if what == "solver":
        with suppress(psutil.NoSuchProcess):
            rng.choice(eventually(worker.children)).send_signal(signal.SIGKILL)
        return
    victims = {"worker": [worker], "gateway": [service], "redis": [valkey]}
    chosen = victims.get(what, [valkey, service, worker])
    for victim in chosen:
        victim.kill_group()
    time.sleep(rng.uniform(0, 1))
    for victim in chosen:
        victim.start()


@click.command()
@click.option("--jobs", default=2000, show_default=True)
@click.option("--kills", default=25, show_default=True, help="At random places among the jobs.")
@click.option("--seed", default=0, show_default=True)
def main(jobs: int, kills: int, seed: int) -> None:
    """Run jobs on one Valkey, one gateway and two workers, with kill -9 at random."""
    rng = random.Random(seed)
    requests = [make_request(rng) for _ in range(jobs)]
    moments = set(rng.sample(range(jobs), kills))
    killed: Counter[str] = Counter()
    started = time.monotonic()
    with Lab() as lab:
        valkey = lab.valkey()
        env = {"BLOCKSALE_REDIS_URL": valkey.url, "BLOCKSALE_WORKERS": "1"}
        service, workers = lab.serve(env), [lab.worker(env), lab.worker(env)]
        service.wait_until_ready()
        killing = threading.Lock()

        def run(number: int) -> Json:
            if number in moments:
                with killing:
                    what = rng.choice(
                        ["solver", "solver", "worker", "gateway", "redis", "all three"]
                    )
                    kill(what, rng, valkey, service, rng.choice(workers))
                    killed[what] += 1
            return see_through(service, number, requests[number])

        with ThreadPoolExecutor(CALLERS) as callers:
            ended = list(tqdm(callers.map(run, range(jobs)), "Jobs", jobs, disable=None))
        eventually(lambda: service.client.get("/readyz").is_success)
        changed = sum(service.job(job["id"]) != job for job in ended)
        endings = int(service.metric("blocksale_jobs_ended_total"))
        unended = service.metric("blocksale_jobs_queued") + service.metric("blocksale_jobs_running")

    checks = tqdm(map(is_right, requests, ended), "Checks", jobs, disable=None)
    faults = {
        "wrong or failed": sum(not right for right in checks),
        "changed after ending": changed,
        "ended twice or duplicated": abs(endings - jobs) + int(unended),
    }
    restarted = sum(job["attempts"] > 1 for job in ended)
    print(f"{len(ended):,} of {jobs:,} jobs ended, {restarted} after a restart")
    print(f"{killed.total()} kills: {dict(killed)}; {time.monotonic() - started:.0f} s in all")
    print(", ".join(f"{count} {fault}" for fault, count in faults.items()))
    if any(faults.values()):
        raise SystemExit(1)


if __name__ == "__main__":
    main()
