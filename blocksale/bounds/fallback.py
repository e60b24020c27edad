"""What happens when a proof fails its own checks: it is dropped whole, and reported."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from blocksale.bounds import UNIT_ROUNDOFF
from blocksale.bounds.integral import integral_bound
from blocksale.bounds.paper import paper_bounds
from blocksale.engine.run import INTERNAL_ERROR, BrokenProofError, Run
from blocksale.model.problem import Problem

_LOG = logging.getLogger("blocksale.proof")


@contextmanager
def falling_back(run: Run) -> Iterator[None]:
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
        run.tighten(_best_price_bound(run.problem))
        for bound in (integral_bound(run.problem), paper_bounds(run.problem).separable):
            if bound is not None and bound >= run.lower_bound:  # else it was the broken one
                run.tighten(bound)


def _best_price_bound(problem: Problem) -> float:
    """The whole block at the best price, with no cost at all."""
    prices = problem.prices
    error = UNIT_ROUNDOFF * (8 + problem.steps) * np.abs(prices).max()
    return float((prices.max() + error) * problem.quantity)
