"""One basket: its aversion and its proof, then the separate plans and any frontier."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from blocksale.baskets.report import report
from blocksale.baskets.request import Basket
from blocksale.baskets.result import BasketResult
from blocksale.baskets.translation import aversion_for, portfolio_of
from blocksale.compiling import clock
from blocksale.heuristics import naive
from blocksale.model.terms import MAX_RISK_AVERSION
from blocksale.provers.proof import falling_back, prove
from blocksale.provers.tangents.portfolio import Portfolio, PortfolioRun
from blocksale.run import Run
from blocksale.schema.aversion import quantile_of
from blocksale.schema.result import Progress, StoppedBy
from blocksale.tradeoffs import frontier
from blocksale.tradeoffs.confidence import least_cost_at_risk
from blocksale.tradeoffs.explorer import Explorer, Solved

# For a long list's benchmark, a hundredth of a basis point is enough, and far quicker.
_LONG_LIST, _LONG_LISTS_SEPARATE_GAP = 20, 1e-6
_MOST_URGENT = 1000  # times a medium urgency
_CONFIDENCE_WORK = 10  # for the progress bar, where one solve is 1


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
    stages = _Stages(
        basket, PortfolioRun(portfolio, start, memory_bytes, deadline, should_stop), on_progress
    )
    stages.pick_aversion()
    stopped_by = stages.prove()
    separate = stages.plan_separately(stopped_by)
    points = stages.trace_frontier(stopped_by)
    return report(basket, Solved(stages.run, stopped_by), separate, vwap, points, clock() - started)


class _Stages:
    """Each takes at most its part of the time that is left, and leaves the rest to the others."""

    def __init__(
        self, basket: Basket, run: Run[Portfolio], on_progress: Callable[[Progress], None] | None
    ) -> None:
        self.run = run
        self._basket, self._deadline, self._on_progress = basket, run.deadline, on_progress
        self._prove = partial(prove, gap=basket.options.gap)
        self._work = {
            "aversion": _CONFIDENCE_WORK if basket.confidence else 0,
            "proof": 1,
            "separate": 0.5,
            "frontier": basket.options.frontier or 0,
        }
        self._done = dict.fromkeys(self._work, 0.0)  # the fraction of each

    def pick_aversion(self) -> None:
        if self._basket.confidence:
            progress = partial(self._publish, "aversion")
            explorer = Explorer(self.run, self._prove, self._after(0.5), progress)
            self.run = least_cost_at_risk(explorer, quantile_of(self._basket)).run
            self.run.fraction, self._done["aversion"] = 0.0, 1.0

    def prove(self) -> StoppedBy:
        run = self.run
        run.on_progress = lambda _: self._publish("proof", run.fraction)
        run.deadline = self._after(0.5 if self._basket.options.frontier else 0.8)
        return self._prove(run)

    def plan_separately(self, stopped_by: StoppedBy) -> Solved[Portfolio]:
        run = self.run
        if not run.problem.factor_charge:  # then nothing ties the orders
            return Solved(run, stopped_by)
        alone = replace(
            run,
            problem=Portfolio(run.problem.orders, run.problem.loadings[:, :0]),
            deadline=self._after(0.3 if self._basket.options.frontier else 1),
            on_progress=lambda each: self._publish("separate", each.fraction),
            fraction=0.0,
            notes=run.notes,
        )
        least_gap = _LONG_LISTS_SEPARATE_GAP * (len(run.problem.orders) > _LONG_LIST)
        ended = prove(alone, max(self._basket.options.gap, least_gap))
        with falling_back(run):
            run.offer(alone.schedule)
        return Solved(alone, ended)

    def trace_frontier(self, stopped_by: StoppedBy) -> list[Solved[Portfolio]] | None:
        count, portfolio = self._basket.options.frontier, self.run.problem
        if not count or stopped_by == "cancel":
            return None
        explorer = Explorer(
            self.run, self._prove, self._deadline, partial(self._publish, "frontier")
        )
        explorer.keep(self.run, stopped_by)
        # Unlike for one order, the fastest trading need not have the least risk: it breaks hedges.
        usual = aversion_for(portfolio, 1)
        urgent = explorer.solve(min(_MOST_URGENT * usual, MAX_RISK_AVERSION), 2 * count, 0.0)
        return frontier.trace(explorer, count, urgent.risk, usual)

    def _after(self, part: float) -> float:
        return clock() + part * (self._deadline - clock())

    def _publish(self, stage: str, fraction: float) -> None:
        if not self._on_progress:
            return
        self._done[stage] = max(self._done[stage], fraction)
        done = sum(work * self._done[name] for name, work in self._work.items())
        progress = Progress(fraction=done / sum(self._work.values()))
        if stage != "aversion":  # until that is picked there is no objective to bound
            progress.lower_bound, progress.upper_bound = self.run.lower_bound, self.run.upper_bound
        self._on_progress(progress)
