"""Mixed jobs through a service that is killed and failed over at random: `make soak`.

It fails unless every accepted job ends exactly once, with the result that the library gives.
"""

import json
import random
import threading
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress

import click
import psutil
from tqdm import tqdm

from benchmarks.caller import Caller
from benchmarks.soak_jobs import is_right, make_case
from blocksale.solver import compile_kernels
from tests.harness import Json, Lab, eventually, path_of, route_for
from tests.replicas import Replicated

CALLERS = 24  # enough to keep the solvers busy while some wait for a lease to lapse
KEYS = ("anna", "ben", "cleo")
PATIENCE_SECONDS = 180  # for one job; after that it counts as lost
VICTIMS = ("solver", "solver", "worker", "gateway", "redis", "all three")


class Site:
    """A primary with its replica, a gateway and two workers."""

    def __init__(self, lab: Lab) -> None:
        self.servers = Replicated(lab)
        env = {"BLOCKSALE_REDIS_URL": self.servers.url, "BLOCKSALE_WORKERS": "1"}
        self.workers = [lab.worker(env), lab.worker(env)]
        self.gateway = lab.serve(env | {"BLOCKSALE_API_KEYS": ",".join(KEYS)})
        self.gateway.wait_until_ready()
        self._local = threading.local()
        self._striking = threading.Lock()

    def strike(self, what: str, rng: random.Random) -> None:
        with self._striking:
            worker = rng.choice(self.workers)
            if what == "failover":
                self.servers.fail_over()
            elif what == "solver":
                with suppress(psutil.NoSuchProcess):
                    rng.choice(eventually(worker.children)).kill()
            else:
                parts = {"worker": worker, "gateway": self.gateway, "redis": self.servers.primary}
                victims = [parts[what]] if what in parts else parts.values()
                for victim in victims:
                    victim.kill_group()
                time.sleep(rng.uniform(0, 1))
                for victim in victims:
                    victim.start()

    def see_through(self, number: int, request: Json) -> Json:
        """Submit as a careful client would, through any outage, and wait for the job's end."""
        body = json.dumps(request | {"label": str(number)}).encode()
        job = self.call(number, f"{route_for(request)}?wait=5", body)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not job["finished_at"] and time.monotonic() < deadline:
            job = self.call(number, f"{path_of(job['id'])}?wait=5")
        return job

    def call(self, number: int, path: str, body: bytes | None = None) -> Json:
        if not hasattr(self._local, "caller"):
            self._local.caller = Caller(self.gateway)
        key = KEYS[number % len(KEYS)]
        headers = {"Authorization": f"Bearer {key}", "Idempotency-Key": str(number)}
        return eventually(lambda: self._local.caller.call(path, body, headers), PATIENCE_SECONDS)


@click.command()
@click.option("--jobs", default=2000, show_default=True)
@click.option("--kills", default=25, show_default=True, help="At random places among the jobs.")
@click.option("--failovers", default=5, show_default=True, help="Planned, and placed likewise.")
@click.option("--distinct", default=2000, show_default=True, help="Requests, which jobs repeat.")
@click.option("--seed", default=0, show_default=True)
def main(jobs: int, kills: int, failovers: int, distinct: int, seed: int) -> None:
    """Run jobs on a replicated Valkey, a gateway and two workers, with kill -9 and FAILOVER."""
    rng, started = random.Random(seed), time.monotonic()
    compile_kernels()
    with ProcessPoolExecutor() as processes:
        seeds = [f"{seed}:{number}" for number in range(min(distinct, jobs))]
        made = processes.map(make_case, seeds, chunksize=10)
        cases = list(tqdm(made, "Library", len(seeds), disable=None))
    kinds, requests, expected = zip(*(cases[n % len(cases)] for n in range(jobs)), strict=True)
    events = ["failover"] * failovers + rng.choices(VICTIMS, k=kills)
    strikes = dict(zip(rng.sample(range(jobs), len(events)), events, strict=True))

    with Lab() as lab, ThreadPoolExecutor(CALLERS) as callers:
        site = Site(lab)

        def run(number: int) -> Json:
            if number in strikes:
                site.strike(strikes[number], rng)
            return site.see_through(number, requests[number])

        def has_changed(number: int) -> bool:
            return site.call(number, path_of(ended[number]["id"])) != ended[number]

        ended = list(tqdm(callers.map(run, range(jobs)), "Jobs", jobs, disable=None))
        changed = sum(callers.map(has_changed, range(jobs)))
        site.gateway.wait_until_ready()
        endings, queued, running, dropped = (
            int(site.gateway.metric(f"blocksale_{name}"))
            for name in ("jobs_ended_total", "jobs_queued", "jobs_running", "proofs_dropped_total")
        )

    wrong = [
        number
        for number, job in enumerate(ended)
        if (job["status"], job["label"]) != ("succeeded", str(number))
        or not is_right(requests[number], job["result"], expected[number])
    ]
    faults = {
        "lost": sum(not job["finished_at"] for job in ended),
        "wrong or failed": len(wrong),
        "changed after ending": changed,
        "ended twice or duplicated": abs(endings - jobs) + queued + running,
        "dropped proofs": dropped,
    }
    print(f"{jobs:,} jobs of {len(cases):,} requests: {dict(Counter(kinds))}")
    print(f"{dict(Counter(events))}; {sum(job['attempts'] > 1 for job in ended)} jobs restarted")
    print(", ".join(f"{count} {fault}" for fault, count in faults.items()))
    print(f"{time.monotonic() - started:.0f} s in all")
    for number in wrong[:3]:
        print(json.dumps({"request": requests[number], "job": ended[number]}))
    if any(faults.values()):
        raise SystemExit(1)


if __name__ == "__main__":
    main()
