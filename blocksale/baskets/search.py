"""One basket: its aversion and its proof, then the separate plans and any frontier."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from blocksale.baskets.report import report
from blocksale.baskets.request import Basket
from blocksale.baskets.result import BasketResult
from blocksale.baskets.translation import aversion_for, portfolio_of
from blocksale.compiling import clock
from blocksale.heuristics import naive
from blocksale.model.corridor import Corridor
from blocksale.model.problem import Problem
from blocksale.model.terms import MAX_RISK_AVERSION
from blocksale.provers.certified import is_concave
from blocksale.provers.proof import attempt, falling_back, prove
from blocksale.provers.tangents.portfolio import Portfolio, PortfolioRun
from blocksale.provers.tangents.rounds import guide_for
from blocksale.run import Run
from blocksale.schema.result import Progress, StoppedBy, first_cause
from blocksale.tradeoffs import frontier
from blocksale.tradeoffs.agenda import Agenda
from blocksale.tradeoffs.explorer import Solved

# For a long list's benchmark, a hundredth of a basis point is enough, and far quicker.
_LONG_LIST, _NEAR_GAP = 20, 1e-6
_MANY_LOTS = 10  # a step, at which rounding to lots loses less than that
_MOST_URGENT = 1000  # times a medium urgency


def search(
    basket: Basket,
    on_progress: Callable[[Progress], None] | None,
    should_stop: Callable[[], bool] | None,
    memory_bytes: int,
) -> BasketResult:
    started = clock()
    portfolio, deadline = portfolio_of(basket), started + basket.options.time_limit
    vwaps = list(map(naive.vwap, portfolio.orders))
    vwap = None if any(each is None for each in vwaps) else np.array(vwaps)
    start = np.array(list(map(naive.uniform, portfolio.orders))) if vwap is None else vwap
    run = PortfolioRun(portfolio, start, memory_bytes, deadline, should_stop)
    work = {"proof": 1, "separate": 0.5, "frontier": basket.options.frontier or 0}
    stages = _Stages(run, basket, basket.options.gap, work, on_progress)
    stages.pick_aversion()
    plan = stages.prove()
    separate, points = stages.plan_separately(plan), stages.trace_frontier(plan)
    stopped_by = first_cause(plan.ended, separate.ended, stages.others_stopped_by)
    return report(basket, plan, separate, vwap, points, stopped_by, clock() - started)


class _Stages(Agenda[Portfolio]):
    def prove(self) -> Solved[Portfolio]:
        run = self.run
        self._watch(run, "proof")
        run.deadline = self._after(0.5 if self._work["frontier"] else 0.8)
        return Solved(run, prove(run, self._gap))

    def plan_separately(self, plan: Solved[Portfolio]) -> Solved[Portfolio]:
        run = self.run
        if not run.problem.factor_charge:  # then nothing ties the orders
            return plan
        alone = replace(
            run,
            problem=run.problem.apart(),
            deadline=self._after(0.3 if self._work["frontier"] else 1),
            on_progress=lambda each: self._publish("separate", each.fraction),
            fraction=0.0,
            notes=run.notes,
        )
        is_long = len(run.problem.orders) > _LONG_LIST
        ended = _nearly_optimal(alone) if is_long else prove(alone, self._gap)
        if run.problem.objective(alone.schedule) > run.lower_bound:
            with falling_back(run):
                run.offer(alone.schedule)
        return Solved(alone, ended)

    def trace_frontier(self, plan: Solved[Portfolio]) -> list[Solved[Portfolio]]:
        count = int(self._work["frontier"])
        if not count or plan.ended == "cancel":
            return []
        explorer = self._explorer("frontier", 1)
        explorer.keep(self.run, plan.ended)
        # Unlike for one order, the fastest trading need not have the least risk: it breaks hedges.
        usual = aversion_for(self.run.problem, 1)
        urgent = explorer.solve(min(_MOST_URGENT * usual, MAX_RISK_AVERSION), 2 * count, 0.0)
        points = frontier.trace(explorer, count, urgent.risk, usual)
        self._record_others(*(each.ended for each in points), explorer.stopped_by)
        return points


def _nearly_optimal(run: Run[Portfolio]) -> StoppedBy:
    """A concave problem's optimum in real numbers needs no proof, if it rounds well."""
    orders = run.problem.orders
    if all(map(_rounds_well, orders)):
        guide = guide_for(run, run.problem, _NEAR_GAP)
        ended = attempt(run, lambda: guide.relaxed_optima([Corridor.of(o.limits) for o in orders]))
        if guide.best_points:  # it has converged
            return ended
    return prove(run, _NEAR_GAP)


def _rounds_well(order: Problem) -> bool:
    has_many_lots = order.limits.whole_lots >= _MANY_LOTS * order.steps
    return has_many_lots and is_concave(order) and not order.has_gaps
