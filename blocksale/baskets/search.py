"""One basket's solve, within one time limit."""

import math
import time
from collections.abc import Callable

import numpy as np

from blocksale.baskets.report import report
from blocksale.baskets.request import Basket, basket_problem
from blocksale.baskets.result import BasketResult
from blocksale.heuristics import naive
from blocksale.provers.proof import prove
from blocksale.run import Run
from blocksale.schema.result import Progress, StoppedBy


def search(
    basket: Basket,
    on_progress: Callable[[Progress], None] | None,
    should_stop: Callable[[], bool] | None,
    memory_bytes: int,
) -> BasketResult:
    """The schedules are the separate plans. The bound leaves out the factors' risk."""
    started = time.monotonic()
    problem, deadline = basket_problem(basket), started + basket.options.time_limit
    stopped_by: StoppedBy = "finished"
    plans, bounds = [], []
    for order, specific in zip(problem.orders, problem.correlation.specific, strict=True):
        runs = []
        for aversion in (problem.risk_aversion, problem.risk_aversion * specific):
            alone = order.with_risk_aversion(aversion) if aversion else order
            runs.append(Run(alone, naive.uniform(alone), memory_bytes, deadline, should_stop))
            ended = prove(runs[-1], basket.options.gap / 2)
            stopped_by = stopped_by if ended == "finished" else ended
        plans.append(runs[0].schedule)
        bounds.append(runs[1].upper_bound)
        if on_progress:
            on_progress(Progress(fraction=len(plans) / len(problem.orders)))
    schedules, bound = np.array(plans), math.fsum(bounds) + 1e-13 * problem.gross
    seconds = time.monotonic() - started
    return report(basket, problem, schedules, schedules, bound, stopped_by, seconds)
