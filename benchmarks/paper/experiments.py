"""The paper's experiments. Each is a list of solves, and a way to lay their outcomes out."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, product
from statistics import mean
from typing import NamedTuple

from benchmarks.report import duration, power, table
from blocksale import simulate_prices, solve
from tests.harness import Json
from tests.published import CALIBRATION, QUALITY, TOLERANCE, Row

SETTINGS = list(product((-0.05, 0, 0.05), (0.1, 0.25, 0.7)))  # mu and sigma
COLUMNS = ("fire_sale", "uniform", "ils", "ts1", "ts2", "closed_form", "separable")
TIMED = ("certified", "exact", "ils", "ts1", "ts2")
_MEDIUM_SIZES = [
    row for row in QUALITY if row.quantity <= 10**5 or row.steps * row.quantity == 10**7
]


class Trial(NamedTuple):
    percent: dict[str, float]  # from the optimum
    seconds: dict[str, float]


def trial(request: Json, methods: tuple[str, ...]) -> Trial:
    best = solve(request)
    values = dict(best.paper_bounds)
    values |= {name: getattr(best.benchmarks, name).proceeds for name in ("fire_sale", "uniform")}
    seconds = {"certified": best.seconds}
    for method in methods:
        if method != "exact" or request["quantity"] <= 10**6:
            result = solve(request | {"method": method, "options": {"bound": "paper"}})
            values[method], seconds[method] = result.lower_bound, result.seconds
    return Trial({k: 100 * abs(v / best.lower_bound - 1) for k, v in values.items()}, seconds)


def reached(request: Json) -> dict[tuple[str, int], bool]:
    """Whether each two-step method finds the optimum, by its funnel's radius lambda * P."""
    optimum, hits = solve(request | {"method": "exact"}).lower_bound, {}
    grains = [grain for grain in (10, 100, 1000, 10_000) if 10 * grain <= request["quantity"]]
    for method, grain, width in product(("ts1", "ts2"), grains, (1, 5)):
        options = {"grain": grain, "funnel_width": width, "bound": "paper"}
        found = solve(request | {"method": method, "options": options}).lower_bound
        hits[method, grain * width] = found >= optimum * (1 - 1e-13)
    return hits


def simulated(row: Row) -> list[Json]:
    return [
        row.request | {"prices": simulate_prices(row.steps, mu=mu, sigma=sigma, seed=seed)}
        for seed, (mu, sigma) in enumerate(SETTINGS)
    ]


class Reproduction:
    """Run every one of `tasks` before reading the rest."""

    def __init__(self, quick: bool) -> None:
        self._rows = [row for row in QUALITY if not quick or row.steps**2 * row.quantity <= 10**11]
        self._outcomes: dict[tuple[str, str], list] = {}
        self.tasks: list[Callable[[], None]] = []
        for row in CALIBRATION:
            self._plan("calibration", row, partial(trial, methods=()), [row.request])
        for row in self._rows:
            self._plan("constant", row, partial(trial, methods=TIMED[1:]), [row.request])
            self._plan("simulated", row, partial(trial, methods=TIMED[1:]), simulated(row))
        for row, kind in product(_MEDIUM_SIZES, ("rational", "sqrt", "arctan")):
            if not quick or row.steps * row.quantity <= 10**6:
                row = row._replace(penalty={"kind": kind})
                self._plan("reached constant", row, reached, [row.request])
                self._plan("reached simulated", row, reached, simulated(row))

    def _plan(self, part: str, row: Row, work: Callable, requests: list[Json]) -> None:
        outcomes = self._outcomes[part, row.name] = []
        self.tasks += [
            lambda request=request: outcomes.append(work(request)) for request in requests
        ]

    def cells(self) -> Iterator[tuple[str, float, float]]:
        """The name, our figure and the paper's, for each constant-price cell that it prints."""
        for part, rows in (("calibration", CALIBRATION), ("constant", self._rows)):
            for row in rows:
                (ours,) = self._outcomes[part, row.name]
                for column, published in row.figures.items():
                    if published is not None:
                        yield f"{row.name} {column}", ours.percent[column], published

    def misses(self) -> list[str]:
        return [name for name, ours, published in self.cells() if abs(ours - published) > TOLERANCE]

    def tables(self) -> Iterator[str]:
        yield from self._calibration()
        for part in ("constant", "simulated"):
            yield from self._quality_and_time(part)
        yield self._by_setting(max(self._rows, key=lambda row: (row.steps, -row.quantity)))
        yield self._coverage()

    def _calibration(self) -> Iterator[str]:
        columns = ("fire_sale", "uniform")
        for (name, value), rows in groupby(CALIBRATION, lambda row: [*row.penalty.items()][1]):
            lines = [
                [*_size(row), row.penalty["kind"], *self._percents("calibration", row, columns)]
                for row in rows
            ]
            title = f"Calibration with {name} {value:g}: percent from the optimum (the paper's)"
            yield table(title, ["T", "N", "Penalty", *columns], lines)

    def _quality_and_time(self, part: str) -> Iterator[str]:
        lines = [[*_size(row), *self._percents(part, row, COLUMNS)] for row in self._rows]
        yield table(f"Percent from the optimum, {part} prices", ["T", "N", *COLUMNS], lines)
        lines = []
        for row in self._rows:
            times = [each.seconds for each in self._outcomes[part, row.name]]
            means = (duration(mean(t[m] for t in times)) if m in times[0] else "" for m in TIMED)
            lines.append([*_size(row), *means])
        yield table(f"Time, {part} prices", ["T", "N", *TIMED], lines)

    def _percents(self, part: str, row: Row, columns: tuple[str, ...]) -> Iterator[str]:
        for column in columns:
            ours = f"{mean(each.percent[column] for each in self._outcomes[part, row.name]):.2f}"
            if part == "simulated" or column not in row.figures:
                yield ours
            else:
                published = row.figures[column]
                yield f"{ours} ({'did not finish' if published is None else f'{published:.2f}'})"

    def _by_setting(self, row: Row) -> str:
        trials = zip(SETTINGS, self._outcomes["simulated", row.name], strict=True)
        lines = [[*setting, *(f"{t.percent[c]:.2f}" for c in COLUMNS)] for setting, t in trials]
        title = "Percent from the optimum in each setting, at T = {}, N = {}".format(*_size(row))
        return table(title, ["mu", "sigma", *COLUMNS], lines)

    def _coverage(self) -> str:
        lines = []
        for method, prices in product(("ts1", "ts2"), ("constant", "simulated")):
            runs = (v for (part, _), v in self._outcomes.items() if part == f"reached {prices}")
            hits = [each for run in runs for each in run]
            radii = sorted({radius for each in hits for _, radius in each})
            tallies = ([each[method, r] for each in hits if (method, r) in each] for r in radii)
            lines.append([method, prices, *(f"{100 * mean(t):.0f} ({len(t)})" for t in tallies)])
        title = "Percent of instances (and their number) that reach the optimum, by lambda * P"
        return table(title, ["Method", "Prices", *(f"{radius:,}" for radius in radii)], lines)


def _size(row: Row) -> list[str]:
    return [power(row.steps), power(row.quantity)]
