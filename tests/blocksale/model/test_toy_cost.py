"""All that a new cost takes: its term, its place in the problem, and its field of the request."""

from dataclasses import dataclass, fields

import numpy as np
import pytest
from pydantic import ValidationError

from blocksale import Request, evaluate, schedule_table, solve
from blocksale.model.problem import Problem
from blocksale.model.terms import Cost
from blocksale.provers.lattice.dominance import first_dominant_step
from blocksale.reports.evaluation import EvaluationRequest
from blocksale.schema.order import Order, problem_of
from tests import naive


@dataclass(frozen=True, eq=False)
class Rebate(Cost):
    """The venue pays for each share of the last step, so a bound that left it out is false."""

    name = "rebate"
    field = "rebate"

    amount: float
    quantity: int

    @property
    def least_cost(self):
        return -self.amount * self.quantity

    @property
    def applies(self):
        return self.amount > 0

    def per_share(self, trades):
        return np.append(np.zeros(trades.shape[-1] - 1), -self.amount)


@dataclass(frozen=True, eq=False)
class RebatedProblem(Problem):
    rebate: Rebate


class RebatedOrder(Order):
    rebate: float = 0

    def _translate(self):
        problem = super()._translate()
        parts = (getattr(problem, each.name) for each in fields(problem))
        return RebatedProblem(*parts, Rebate(self.rebate, self.quantity))


class RebatedRequest(RebatedOrder, Request):
    pass


class RebatedEvaluation(RebatedOrder, EvaluationRequest):
    pass


PLAIN = {"prices": [10.0] * 3, "quantity": 9, "impact_bps": 100, "penalty": {"kind": "power"}}
ORDERS = [
    PLAIN,
    PLAIN | {"fee_per_trade": 0.01, "temporary_impact": {"bps": 5, "shares": 3}},
    PLAIN | {"penalty": {"kind": "table", "points": [[0, 0], [4, 0], [5, 0.5], [9, 0.5]]}},
    PLAIN | {"transient_impact": {"bps": 5, "shares": 3, "half_life": 1}, "execution": "even"},
]


def test_it_is_priced_and_reported():
    request = RebatedRequest(**PLAIN, rebate=2)
    result = solve(request)
    paid = 2 * result.schedule[-1]
    assert paid > 0
    assert result.proceeds == pytest.approx(naive.proceeds(PLAIN, result.schedule) + paid)
    assert result.model_dump()["costs"]["rebate"] == -paid
    assert sum(cost for _, cost in result.costs) == pytest.approx(90 - result.proceeds)
    assert evaluate(RebatedEvaluation(**PLAIN, rebate=2, schedule=[4, 0, 5])).costs.rebate == -10
    table = schedule_table(request, result)
    assert table["rebate"] == [0, 0, -paid]
    assert sum(table["proceeds"]) == pytest.approx(result.proceeds)


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("how", [{}, {"method": "twap", "options": {"bound": "paper"}}])
def test_no_prover_gives_a_bound(order, how):
    request = RebatedRequest(**order, **how, rebate=2)
    result = solve(request)
    assert result.upper_bound == pytest.approx(9 * (10 + 2))  # only what the terms vouch for
    assert result.paper_bounds.separable is None
    assert not result.optimal
    assert [note for note in result.notes if note.startswith("No prover supports")]
    assert "allowance" not in " ".join(result.notes)
    assert first_dominant_step(problem_of(request)) == 2


@pytest.mark.parametrize("method", ["exact", "ts1", "ts2", "funnel", "ils"])
def test_no_search_takes_it_unless_it_is_0(method):
    with pytest.raises(ValidationError, match=f"{method} cannot honour rebate"):
        RebatedRequest(**PLAIN, method=method, rebate=2)
    assert solve(RebatedRequest(**PLAIN, method=method)).upper_bound < 90
