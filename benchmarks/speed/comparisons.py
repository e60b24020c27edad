"""The default method beside its peers, in one run."""

import json
import time
from itertools import product
from pathlib import Path
from statistics import geometric_mean, median

from matplotlib.figure import Figure

from benchmarks.report import duration, power, table
from benchmarks.speed import peers
from benchmarks.speed.cases import PENALTIES, SIGMAS, paper_request
from benchmarks.speed.measure import measure
from blocksale import solve
from tests.harness import Json, Service, running_service

_ROUNDS = 7
_SCIP_SECONDS = 30


def against_nlopt() -> str:
    rows = []
    with running_service() as service:
        for prices in SIGMAS:
            races = [_race(service, paper_request(1000, 10**9, prices, k)) for k in PENALTIES]
            ours, theirs, gaps, misses = zip(*races, strict=True)
            times = [" / ".join(f"{1000 * t:.0f}" for t in each) for each in (ours, theirs)]
            ratio = geometric_mean(ours) / geometric_mean(theirs)
            rows.append(
                [prices, *times, f"**{ratio:.2f}**", f"{max(gaps):.1e}", f"{max(misses):.0e}"]
            )
    header = ["Prices", "Ours, ms", "NLopt, ms", "Ratio", "Our proven gap", "NLopt falls short by"]
    return table(
        f"Over HTTP against NLopt: T = 1,000, N = 10^9, {' / '.join(PENALTIES)}", header, rows
    )


def _race(service: Service, request: Json) -> tuple[float, float, float, float]:
    """The two take turns, so that a slow spell of the machine falls on both."""
    ours, theirs = [], []
    for _ in range(_ROUNDS):
        started = time.perf_counter()
        result = service.client.post("/v1/jobs?wait=60", content=json.dumps(request)).json()[
            "result"
        ]
        ours.append(time.perf_counter() - started)
        peer = peers.ccsaq(request)
        theirs.append(peer.seconds)
    return median(ours), median(theirs), result["gap"], 1 - peer.proceeds / result["lower_bound"]


def against_provers() -> str:
    rows = []
    for steps, quantity in [(5, 100), (10, 10**4), (100, 10**4), (100, 10**6), (1000, 10**9)]:
        request = paper_request(steps, quantity, "sigma 0.1", "rational")
        optimum, quadratic = solve(request).lower_bound, "not run"
        if steps * quantity**2 <= 10**10:
            answer = peers.quadratic_recurrence(request)
            assert abs(answer.proceeds / optimum - 1) < 1e-9
            quadratic = duration(answer.seconds)
        scip = peers.scip(request, _SCIP_SECONDS)
        found = f"{max(1 - scip.proceeds / optimum, 0):.2%}" if scip.proceeds else "no schedule"
        bound = f"{scip.upper_bound / optimum - 1:.2%}"
        ours = duration(measure(request).seconds)
        rows.append(
            [power(steps), power(quantity), ours, quadratic, duration(scip.seconds), found, bound]
        )
    header = [
        "T",
        "N",
        "Ours",
        "Quadratic recurrence",
        "SCIP",
        "It falls short by",
        "Its bound is over by",
    ]
    return table(
        f"Against solvers that prove: rational, sigma 0.1, {_SCIP_SECONDS} s for SCIP", header, rows
    )


def plot(path: Path) -> None:
    """Time against N, all in process."""
    figure = Figure(figsize=(9, 3.6), dpi=110, layout="constrained")
    panels = figure.subplots(1, 2, sharey=True)
    methods = {
        "certified (proves)": (range(3, 13), lambda request: solve(request).seconds),
        "NLopt (proves nothing)": (range(3, 13), lambda request: peers.ccsaq(request).seconds),
        "exact, O(T N)": (
            range(3, 7),
            lambda request: solve(request | {"method": "exact"}).seconds,
        ),
        "the paper's O(T N²)": (
            range(2, 5),
            lambda request: peers.quadratic_recurrence(request).seconds,
        ),
    }
    for (panel, prices), name in product(zip(panels, ("flat", "sigma 0.7"), strict=True), methods):
        exponents, seconds = methods[name]
        quantities = [10**exponent for exponent in exponents]
        runs = 3 if len(quantities) > 4 else 1
        requests = [paper_request(1000, quantity, prices) for quantity in quantities]
        times = [median(seconds(request) for _ in range(runs)) for request in requests]
        panel.loglog(quantities, times, marker="o", markersize=4, label=name)
        panel.set(title=f"T = 1,000, arctan, {prices} prices", xlabel="N, shares")
        panel.grid(visible=True, alpha=0.3)
    panels[0].set_ylabel("seconds")
    panels[0].legend(loc="lower right")
    figure.savefig(path)
