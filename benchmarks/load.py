"""Latency and throughput of the embedded service on loopback: `make load`."""

import json
import statistics
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from itertools import cycle

import click
import psutil

from benchmarks.report import machine
from benchmarks.speed.cases import PENALTIES
from blocksale import simulate_prices
from tests.harness import Json, Service, running_service

STEPS, QUANTITY = 100, 100_000


def bodies(gap: float) -> list[bytes]:
    requests = (
        {
            "prices": simulate_prices(STEPS, seed=seed),
            "quantity": QUANTITY,
            "penalty": {"kind": PENALTIES[seed % len(PENALTIES)]},
            "options": {"gap": gap},
        }
        for seed in range(30)
    )
    return [json.dumps(request).encode() for request in requests]


class Caller:
    """A light client, since it shares the machine's cores with the service."""

    def __init__(self, service: Service) -> None:
        self._connection = HTTPConnection("127.0.0.1", service.port)
        self.milliseconds: list[float] = []

    def call(self, path: str, body: bytes | None = None) -> Json:
        started = time.perf_counter()
        self._connection.request("POST" if body else "GET", path, body)
        job = json.loads(self._connection.getresponse().read())
        self.milliseconds.append(1000 * (time.perf_counter() - started))
        if job["status"] != "succeeded" or not job["result"]["optimal"]:
            raise click.ClickException(f"A job was not solved: {job}")
        return job

    def repeat(self, path: str, bodies: list[bytes | None], seconds: float, pause: float) -> None:
        deadline = time.monotonic() + seconds
        for body in cycle(bodies):
            if time.monotonic() > deadline:
                return
            self.call(path, body)
            time.sleep(pause)


def cpu_seconds(service: Service) -> Counter[str]:
    spent = Counter({"client": time.process_time()})
    spent["gateway"] = sum(psutil.Process(service.process.pid).cpu_times()[:2])
    for child in service.children(recursive=True):
        spent["valkey" if "valkey" in child.name() else "workers"] += sum(child.cpu_times()[:2])
    return spent


def spread(milliseconds: list[float]) -> str:
    median, p95 = statistics.median(milliseconds), statistics.quantiles(milliseconds, n=20)[-1]
    return f"median {median:.1f} ms, p95 {p95:.1f} ms ({len(milliseconds):,} requests)"


@click.command()
@click.option("--seconds", default=20.0, show_default=True, help="How long the load lasts.")
@click.option("--clients", default=8, show_default=True, help="Callers that submit and wait.")
def main(seconds: float, clients: int) -> None:
    """Time small jobs from submit to result, on an idle service and then under load."""
    print(machine())
    print(f"Jobs of {STEPS} simulated prices and {QUANTITY:,} shares, method certified")
    submit = "/v1/jobs?wait=60"
    with running_service() as service:
        for body in bodies(1e-9):  # each solver's first job is slower
            polled = Caller(service).call(submit, body)["id"]
        alone = Caller(service)
        alone.repeat(submit, [*bodies(1e-9)], seconds / 4, pause=0.02)
        print(f"Idle, gap 1e-9, submit to result: {spread(alone.milliseconds)}")

        load: list[bytes | None] = [*bodies(1e-6)]
        callers, poller = [Caller(service) for _ in range(clients)], Caller(service)
        before, started = cpu_seconds(service), time.monotonic()
        with ThreadPoolExecutor(clients + 1) as threads:
            runs = [threads.submit(each.repeat, submit, load, seconds, 0) for each in callers]
            runs.append(threads.submit(poller.repeat, f"/v1/jobs/{polled}", [None], seconds, 0.02))
            for run in runs:
                run.result()
        elapsed, spent = time.monotonic() - started, cpu_seconds(service) - before

    times = [each for caller in callers for each in caller.milliseconds]
    print(f"Load of {clients} callers, gap 1e-6: {len(times) / elapsed:.0f} jobs a second")
    print(f"  submit to result: {spread(times)}")
    print(f"  polls: {spread(poller.milliseconds)}")
    shares = (f"{part} {1000 * cpu / len(times):.2f} ms" for part, cpu in spent.most_common())
    print(f"  CPU time for each job: {', '.join(shares)}")


if __name__ == "__main__":
    main()
