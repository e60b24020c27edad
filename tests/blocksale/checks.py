"""What the solver's tests share."""

import math
from functools import cache

import pytest

from blocksale import Request
from blocksale.engine.run import Run
from blocksale.methods.naive import uniform
from blocksale.schema.order import problem_of
from tests import naive

NOISE = 1e-13  # between two ways of adding up one schedule's proceeds


@cache
def solved_cases(count, **shape):
    """Seeded requests that some schedule meets, each with the naive twin's optimum."""
    requests = (naive.random_request(seed, **shape) for seed in range(count))
    cases = ((request, naive.optimum(request)) for request in requests)
    return [(request, optimum) for request, optimum in cases if optimum > -math.inf]


def run_of(request):
    problem = problem_of(Request.model_validate(request))
    return Run(problem, uniform(problem), memory_bytes=1 << 30)


def assert_honest(request, result, optimum=None):
    assert naive.allowed(request, result.schedule), request
    earned = naive.proceeds(request, result.schedule)
    assert result.lower_bound == pytest.approx(earned, rel=10 * NOISE), request
    assert result.lower_bound <= result.upper_bound, request
    if optimum is not None:
        assert result.lower_bound * (1 - 10 * NOISE) <= optimum <= result.upper_bound * (1 + NOISE)
