"""Running a proof. One that fails its own checks is dropped whole, and reported."""

import logging
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from blocksale.model.problem import Problem
from blocksale.provers.certified import certify
from blocksale.provers.integral import best_price_bound, simple_bound
from blocksale.provers.paper.bounds import paper_bounds
from blocksale.provers.tangents.portfolio import Portfolio
from blocksale.run import INTERNAL_ERROR, BrokenProofError, Run, Stopped
from blocksale.schema.result import StoppedBy

_LOG = logging.getLogger("blocksale.proof")


def prove(run: Run[Any], gap: float) -> StoppedBy:
    """Bring the run's schedule and its bound within `gap` of each other, or say why not."""
    with falling_back(run):
        run.tighten(_at_best_prices(run.problem))
    ended = attempt(run, lambda: certify(run, gap))
    if run.gap > gap and isinstance(run.problem, Problem) and not run.proof_broke:
        with falling_back(run):
            run.tighten(simple_bound(run.problem))
    return ended


def attempt(run: Run[Any], work: Callable[[], object]) -> StoppedBy:
    """Do work that may be stopped or break a proof. Either way the run's bounds hold."""
    try:
        with falling_back(run):
            work()
    except Stopped as stopped:
        return stopped.reason
    return "finished"


@contextmanager
def falling_back(run: Run[Any]) -> Iterator[None]:
    """If the work breaks a proof, end it there and give the run a simple bound instead.

    The proof's earlier bounds go too, since nothing says at which level the fault came in.
    """
    try:
        yield
    except BrokenProofError as error:
        _LOG.error("A proof failed its own check: %s", error)
        run.notes.append(
            f"{INTERNAL_ERROR} a proof failed its own check ({error}) and was dropped. The "
            "schedule meets every limit, and the upper bound is a simpler, looser one. "
            "Please report this request."
        )
        run.drop_bound()
        run.tighten(_at_best_prices(run.problem))
        if isinstance(run.problem, Problem):
            for bound in (simple_bound(run.problem), paper_bounds(run.problem).separable):
                if bound is not None and bound >= run.lower_bound:  # else it was the broken one
                    run.tighten(bound)


def _at_best_prices(problem: Problem | Portfolio) -> float:
    orders = problem.orders if isinstance(problem, Portfolio) else [problem]
    return math.fsum(map(best_price_bound, orders))
