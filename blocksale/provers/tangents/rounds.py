"""Rounds of tangents: bound the simpler orders, move the point towards their schedules, repeat."""

import math
from collections.abc import Callable, Generator, Iterator
from typing import Any

import numpy as np

from blocksale.continuous.guide import JointGuide
from blocksale.continuous.interior import Point
from blocksale.model.arrays import Floats, Ints
from blocksale.model.corridor import Corridor
from blocksale.model.problem import Problem
from blocksale.model.shapes import TableShape
from blocksale.provers.lagrangian.rounds import blend, dual_at
from blocksale.provers.tangents import labels
from blocksale.provers.tangents.portfolio import Portfolio
from blocksale.provers.tangents.tangent import Tangent, tangent_at
from blocksale.run import BrokenProofError, Run, Stopped

Prover = Callable[[Run, float], Iterator[float]]  # of one order: its upper bounds, to a gap

_ROUNDS = 24
_PATIENCE = 6  # rounds; half as many for a basket, whose rounds take longer
_WORTH_MORE_ROUNDS = 0.8  # the part of the gap that so many may leave
_FIRST_BOLDNESS = 0.6  # the part of the gap that a move of the point aims to close
_AFTER_A_MISS = 0.7  # of the boldness
_WORTH_NARROWING = 0.85  # of a corridor's area
_OF_THE_GAP = 0.7  # is for the simpler orders' proofs, and the rest for the tangent
_OF_THE_LOSS = 0.1  # a tangent that loses much is not worth a finer proof than this part of that


def tangent_bounds(
    run: Run[Any], portfolio: Portfolio, gap: float, prover: Prover
) -> Iterator[float]:
    """Upper bounds for a run, whose problem is the portfolio or its one order."""
    rounds = _Rounds(run, portfolio, gap, prover)
    points = rounds.guide.relaxed_optima(rounds.corridors)
    trades = np.array([point.trades for point in points])
    tangent = tangent_at(portfolio, trades)
    bounds = rounds.lagrangian_bounds(tangent, points)
    yield tangent.total(bounds)
    bounds = rounds.lagrangian_bounds(tangent, points, is_thorough=True)
    yield tangent.total(bounds)

    if len(bounds) > 1 and not portfolio.factor_charge:  # each is a whole proof of its own
        themselves = Tangent(list(portfolio.orders), 0 * bounds)
        yield from rounds.prove_each(themselves, bounds + tangent.constants)
        return
    gaps = [run.gap]
    patience = _PATIENCE if len(bounds) == 1 else _PATIENCE // 2
    boldness = _FIRST_BOLDNESS
    for done in range(_ROUNDS):
        schedules = yield from rounds.prove_each(tangent, bounds)
        rounds.polish(schedules)
        yield (bound := tangent.total(bounds))
        if done == 0 and len(bounds) == 1:
            yield from rounds.search_exactly(tangent, points[0])
        gaps.append(run.gap)
        if done >= patience and gaps[-1] > _WORTH_MORE_ROUNDS * gaps[-1 - patience]:
            return
        # Polyak's step. The tangent overrates these schedules by the square of their distance.
        boldness *= 1 if gaps[-1] < gaps[-2] else _AFTER_A_MISS
        wanted_fall = boldness * (bound - run.lower_bound)
        remaining = 1 - wanted_fall / max(rounds.overrated, wanted_fall, 1e-300)
        trades += (1 - math.sqrt(remaining)) * (schedules - trades)
        tangent = tangent_at(portfolio, trades)
        bounds = rounds.lagrangian_bounds(tangent, points)


def guide_for(run: Run[Any], portfolio: Portfolio, gap: float) -> JointGuide:
    risk_weights = portfolio.risk_aversion * portfolio.specific_variances
    return JointGuide(run, gap, portfolio.orders, risk_weights, portfolio.factor_charge)


class _Rounds:
    def __init__(self, run: Run[Any], portfolio: Portfolio, gap: float, prover: Prover) -> None:
        self._run, self._portfolio, self._gap, self._prover = run, portfolio, gap, prover
        self._orders = portfolio.orders
        self.corridors = [Corridor.of(order.limits) for order in self._orders]
        self.guide = guide_for(run, portfolio, gap)
        self._loss = 0.0  # how far over the best schedule the last tangent's own best were
        self.overrated = 0.0  # and how far over their own objective

    def polish(self, schedules: Ints) -> None:
        """Where fees or a table leave choices, find the best point with those of the schedules."""
        has_table = any(isinstance(shape, TableShape) for shape in self.guide.shapes)
        if has_table or any(order.has_gaps for order in self._orders):
            self.guide.optima_like(schedules, schedules > 0)

    def lagrangian_bounds(
        self, tangent: Tangent, points: list[Point], is_thorough: bool = False
    ) -> Floats:
        """For each simpler order. A thorough pass also looks for the best
        shifts, and offers the steps' own best trades, which round to lots far better."""
        bounds = np.zeros(len(points))
        schedules = self.guide.schedules.copy()
        duals = map(dual_at, tangent.orders, self.guide.shapes, points, self.corridors)
        for row, (order, (dual, shift)) in enumerate(zip(tangent.orders, duals, strict=True)):
            self._run.check()
            tolerance = self._gap * order.notional / 100
            choices = dual.minimise(shift, -math.inf if is_thorough else math.inf, tolerance)
            bounds[row] = min(choice.bound for choice in choices)
            if is_thorough:
                schedules[row] = max(schedules[row], blend(order, *choices), key=order.objective)
        if is_thorough:
            self.guide.offer(schedules)
        return bounds

    def prove_each(self, tangent: Tangent, bounds: Floats) -> Generator[float, None, Ints]:
        """Lower `bounds`, the widest gaps first. Returns the simpler orders' best schedules."""
        run = self._run
        schedules = self.guide.schedules.copy()
        singles = list(map(self._single, tangent.orders, schedules))
        values = np.array([single.lower_bound for single in singles])

        def offer() -> None:
            self.overrated = tangent.total(values) - self.guide.offer(schedules.copy())
            self._loss = tangent.total(values) - run.lower_bound

        def enough() -> float:
            return max(_OF_THE_GAP * self._gap * run.scale, _OF_THE_LOSS * self._loss)

        try:
            for row in np.argsort(values - bounds):
                if (bounds - values).sum() <= enough():
                    break
                single = singles[row]
                share = single.problem.notional / self._portfolio.notional
                single.tighten(single.problem.widened(bounds[row]))
                for bound in self._prover(single, share * enough() / single.scale):
                    single.tighten(single.problem.widened(bound))
                    bounds[row] = min(bounds[row], bound)
                    values[row] = single.lower_bound
                    schedules[row] = single.schedule
                    if len(singles) == 1:
                        offer()
                    yield tangent.total(bounds)
                    if bounds[row] - values[row] <= share * enough():
                        break
        except Stopped:
            offer()
            raise
        offer()
        yield tangent.total(bounds)
        return schedules

    def search_exactly(self, tangent: Tangent, point: Point) -> Iterator[float]:
        """For one order, if the schedules as good as the run's pass through few states."""
        run, [order], [constant] = self._run, tangent.orders, tangent.constants
        corridor, area = self.corridors[0], math.inf
        while corridor.area < _WORTH_NARROWING * area:
            run.check()
            area = corridor.area
            dual, shift = dual_at(order, self.guide.shapes[0], point, corridor)
            best = min(dual.minimise(shift, -math.inf, 0), key=lambda choice: choice.bound)
            corridor = dual.corridor_of(best, best.bound + constant - run.lower_bound)
            if not corridor.holds(self.guide.schedules[0]):
                raise BrokenProofError("the best known schedule lies outside the corridor")
        if labels.is_small(order, corridor, run.memory_bytes):
            single = self._single(self._orders[0], self.guide.schedules[0])
            bound = labels.search(single, corridor)
            self.guide.offer(single.schedule)
            yield bound

    def _single(self, order: Problem, schedule: Ints) -> Run:
        run = self._run
        return Run(order, schedule.copy(), run.memory_bytes, on_progress=lambda _: run.check())
