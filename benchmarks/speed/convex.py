"""Beside the tools that a quant would reach for, on the problems that they can state."""

import time
import timeit
from statistics import geometric_mean, median
from typing import NamedTuple

import cvxpy as cp
from slippage.execution import ExecutionProblem, optimal_trajectory
from slippage.impact import LinearImpact
from slippage.scheduling import solve_schedule

from benchmarks.report import duration, table
from benchmarks.speed.measure import timed
from benchmarks.speed.orders import desk_order, large_block
from blocksale import Request, solve
from blocksale.schema.order import problem_of
from tests.harness import Json


class _Convex(NamedTuple):
    solver_seconds: float
    whole_seconds: float
    objective: float


def against_clarabel() -> str:
    sizes = ((390, 15), (1950, 7), (23_400, 3))
    cases = [(desk_order(steps, 10**8, exponent=1), rounds) for steps, rounds in sizes]
    return _race("Against Clarabel (target at 390 steps: 0.10)", cases)


def with_transient_impact() -> str:
    """With a linear permanent impact, which CVXPY can state."""
    linear = {"penalty": {"kind": "power", "exponent": 1}}
    linear["temporary_impact"] = {"bps": 10, "participation": 0.1, "exponent": 0.5}
    cases = [(large_block(steps, 10**8) | linear, 7) for steps in (390, 1950)]
    return _race("Against Clarabel, with transient impact (target: 0.15)", cases)


def _race(title: str, cases: list[tuple[Json, int]]) -> str:
    rows, ratios = [], []
    for request, rounds in cases:
        ours, again, theirs = [], [], []
        for _ in range(rounds):  # they take turns, so that a slow spell falls on both
            result, seconds = timed(request)
            ours.append(seconds)
            again.append(min(timed(request)[1] for _ in range(2)))
            theirs.append(_clarabel(request))
        solver, whole, objective = map(median, zip(*theirs, strict=True))
        ratios.append(median(ours) / solver)
        times = map(duration, (median(ours), solver, whole))
        shares = f"{ratios[-1]:.3f}", f"{median(again) / solver:.3f}"
        differs = f"{objective / result.lower_bound - 1:.0e}"
        rows.append([f"{len(result.schedule):,}", *times, *shares, f"{result.gap:.0e}", differs])
    header = ["Steps", "Ours", "Clarabel", "CVXPY in all", "Ratio", "Ratio when repeated"]
    header += ["Our gap", "Objectives differ by"]
    return table(
        f"{title}: the ratios' geometric mean is {geometric_mean(ratios):.3f}", header, rows
    )


def _clarabel(request: Json) -> _Convex:
    """In units of an even trade and of basis points, in which it converges best."""
    problem = problem_of(Request.model_validate(request))
    quantity, steps, price = problem.quantity, problem.steps, problem.prices[0]
    unit, money = quantity / steps, price * quantity / steps / 1e4
    impact = float(problem.depths[0] * problem.curve.at(quantity)) / quantity  # for each share
    started = time.perf_counter()
    trades, left = cp.Variable(steps, nonneg=True), cp.Variable(steps)
    cost = (
        (problem.temporary.weights * unit**1.5 / money) @ cp.power(trades, 1.5)
        + impact * unit**2 / money / 2 * cp.sum_squares(trades)
        + (problem.risk_weights * unit**2 / money) @ cp.square(left)
    )
    limits = [left[0] == steps - trades[0], left[1:] == left[:-1] - trades[1:], left[-1] == 0]
    if fading := problem.transient:
        unfaded, kept = cp.Variable(steps), fading.retention
        limits += [unfaded[0] == trades[0]]
        limits += [unfaded[1:] == cp.multiply(kept[:-1], unfaded[:-1]) + trades[1:]]
        weights = fading.coefficient * (1 - kept**1.5) / 1.5
        cost += (weights * unit**1.5 / money) @ cp.power(unfaded, 1.5)
    model = cp.Problem(cp.Minimize(cost), [*limits, trades <= problem.limits.most / unit])
    model.solve(solver=cp.CLARABEL)
    seconds = time.perf_counter() - started
    objective = price * quantity - impact * quantity**2 / 2 - model.value * money
    return _Convex(model.solver_stats.solve_time, seconds, objective)


def against_slippage() -> str:
    """Almgren and Chriss's million shares at $50, over 60 days."""
    request = {"prices": [50] * 60, "quantity": 10**6, "impact_bps": 50, "half_spread_bps": 12.5}
    request |= {"penalty": {"kind": "power", "exponent": 1}, "risk_aversion": 1e-6}
    request["temporary_impact"] = {"bps": 45, "shares": 100_000, "exponent": 1}
    request["volatility_bps"] = 1200 / 250**0.5
    market = {"quantity": 1e6, "horizon": 60, "periods": 60, "volatility": 6 / 250**0.5}
    market["impact"] = LinearImpact(gamma=2.5e-7, eta=2.5e-6, epsilon=0.0625)
    lots = {"risk_aversion": 1e-6, "lot_size": 1000}
    contenders = {
        "Ours, in whole shares": lambda: 5e7 - solve(request).lower_bound,
        "Its closed form, in real numbers": lambda: optimal_trajectory(
            ExecutionProblem(**market), 1e-6
        ).objective(1e-6),
        "Ours, in lots of 1,000": lambda: 5e7 - solve(request | {"lot_size": 1000}).lower_bound,
        "Its recurrence, in lots of 1,000": lambda: solve_schedule(**market, **lots).values[0, -1],
    }
    rows = [
        [name, duration(median(timeit.repeat(run, number=1, repeat=7))), f"{run():,.2f}"]
        for name, run in contenders.items()
    ]
    return table("Against slippage-tca", ["Solver", "Time", "Cost and charge for risk"], rows)
