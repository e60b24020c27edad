"""Latency and throughput of the embedded service on loopback: `make load`."""

import json
import statistics
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import cycle, takewhile
from pathlib import Path

import click
import psutil

from benchmarks.caller import Caller
from benchmarks.report import machine, table
from benchmarks.speed.cases import PENALTIES
from blocksale import simulate_prices
from tests.harness import Lab, Service, is_store

STEPS, QUANTITY = 100, 100_000
SUBMIT = "/v1/jobs?wait=30"
ROUNDS = 4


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


def timed_calls(
    service: Service, path: str, bodies: Sequence[bytes | None], seconds: float, pause: float = 0
) -> list[float]:
    """The milliseconds of each call, when one caller repeats them for a while."""
    caller, milliseconds, deadline = Caller(service), [], time.monotonic() + seconds
    for body in takewhile(lambda _: time.monotonic() < deadline, cycle(bodies)):
        started = time.perf_counter()
        job = caller.call(path, body)
        milliseconds.append(1000 * (time.perf_counter() - started))
        if not job or job["status"] != "succeeded" or not job["result"]["optimal"]:
            raise click.ClickException(f"A job was not solved: {job}")
        time.sleep(pause)
    return milliseconds


def cpu_seconds(service: Service) -> Counter[str]:
    spent = Counter({"client": time.process_time()})
    spent["gateway"] = sum(psutil.Process(service.process.pid).cpu_times()[:2])
    for child in service.children(recursive=True):
        spent["valkey" if is_store(child) else "workers"] += sum(child.cpu_times()[:2])
    return spent


class Trial:
    """The service of one checkout, in this environment, and what has been measured on it."""

    def __init__(self, lab: Lab, checkout: Path) -> None:
        command = [sys.executable, "-P", "-c", "from app.cli import main; main()"]
        folder = Path(tempfile.mkdtemp(dir=lab.folder))
        self._service = lab.serve({"PYTHONPATH": str(checkout.resolve())}, folder, command)
        self._service.wait_until_ready()
        for body in bodies(1e-9):  # each solver's first job is slower
            self._polled = self._service.solve(json.loads(body))["id"]
        self._times: dict[str, list[float]] = {"Idle": [], "Loaded": [], "Polls": []}
        self._spent: Counter[str] = Counter()
        self._seconds = 0.0

    def run(self, seconds: float, clients: int) -> None:
        calls, load = partial(timed_calls, self._service), bodies(1e-6)
        self._times["Idle"] += calls(SUBMIT, bodies(1e-9), seconds / 4, pause=0.02)
        before, started = cpu_seconds(self._service), time.monotonic()
        with ThreadPoolExecutor(clients + 1) as threads:
            runs = [threads.submit(calls, SUBMIT, load, seconds) for _ in range(clients)]
            polls = threads.submit(calls, f"/v1/jobs/{self._polled}", [None], seconds, 0.02)
        self._seconds += time.monotonic() - started
        self._spent += cpu_seconds(self._service) - before
        self._times["Loaded"] += [each for run in runs for each in run.result()]
        self._times["Polls"] += polls.result()

    def figures(self) -> dict[str, float]:
        jobs = len(self._times["Loaded"])
        figures = {"Jobs a second": jobs / self._seconds}
        for name, times in self._times.items():
            figures[f"{name}, median ms"] = statistics.median(times)
            figures[f"{name}, p95 ms"] = statistics.quantiles(times, n=20)[-1]
        for part in ("workers", "gateway", "valkey", "client"):
            figures[f"CPU ms for each job, {part}"] = 1000 * self._spent[part] / jobs
        return figures


@click.command()
@click.option("--seconds", default=20.0, show_default=True, help="How long the load lasts.")
@click.option("--clients", default=8, show_default=True, help="Callers that submit and wait.")
@click.option(
    "--against",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Another checkout, such as a release's, to measure in alternating rounds.",
)
def main(seconds: float, clients: int, against: Path | None) -> None:
    """Time small jobs from submit to result, on an idle service and then under load."""
    if against and not (against / "app/cli").is_dir():
        raise click.BadParameter("It is not a checkout of blocksale", param_hint="--against")
    print(machine())
    print(f"Jobs of {STEPS} simulated prices and {QUANTITY:,} shares, method certified")
    print(f"Idle: one caller, gap 1e-9. Loaded: {clients} callers, gap 1e-6, and one that polls")
    with Lab() as lab:
        trials = [Trial(lab, each) for each in (Path(__file__).parents[1], against) if each]
        for number in range(ROUNDS):
            for trial in trials[:: -1 if number % 2 else 1]:
                trial.run(seconds / ROUNDS, clients)
    ours, *others = (trial.figures() for trial in trials)
    rows = [[name, f"{value:.2f}"] for name, value in ours.items()]
    for other in others:
        for row, name in zip(rows, ours, strict=True):
            row += [f"{other[name]:.2f}", f"{ours[name] / other[name]:.2f}"]
    print(table("Load", ["What", "This checkout", *["The other", "Ratio"] * len(others)], rows))


if __name__ == "__main__":
    main()
