"""Turning a basket's schedules into its result."""

from statistics import NormalDist

import numpy as np

from blocksale.baskets.problem import BasketProblem
from blocksale.baskets.request import Basket, correlation_of
from blocksale.baskets.result import (
    BasketBenchmark,
    BasketBenchmarks,
    BasketModel,
    BasketResult,
    Figures,
    OrderResult,
)
from blocksale.heuristics import naive
from blocksale.model.arrays import Ints
from blocksale.model.costs import BPS
from blocksale.reports.figures import costs_of, shortfall_bps
from blocksale.schema.result import Costs, StoppedBy


def report(
    basket: Basket,
    problem: BasketProblem,
    schedules: Ints,
    separate: Ints,
    upper_bound: float,
    stopped_by: StoppedBy,
    seconds: float,
) -> BasketResult:
    lower_bound = problem.objective(schedules)
    gap = (upper_bound - lower_bound) / problem.gross
    vwaps = [naive.vwap(order) for order in problem.orders]

    def benchmark(others: Ints) -> BasketBenchmark:
        gain = BPS * (lower_bound - problem.objective(others)) / problem.gross
        figures = vars(_figures(basket, problem, others))
        return BasketBenchmark(**figures, gain_bps=gain, schedules=others.tolist())

    return BasketResult(
        **vars(_figures(basket, problem, schedules)),
        lower_bound=lower_bound,
        upper_bound=upper_bound,
        gap=gap,
        optimal=gap <= basket.options.gap,
        stopped_by=stopped_by,
        seconds=seconds,
        notional=problem.gross,
        model=BasketModel(risk_aversion=None if problem.moves is None else problem.risk_aversion),
        notes=correlation_of(basket)[1],
        warnings=basket.source.warnings if basket.source else [],
        orders=[
            OrderResult(
                security=given.security,
                side=given.side,
                notional=order.face_value,
                schedule=schedule.tolist(),
                proceeds=order.proceeds(schedule),
                costs=costs_of(order, schedule),
                shortfall_bps=shortfall_bps(order, order.proceeds(schedule)),
            )
            for given, order, schedule in zip(basket.orders, problem.orders, schedules, strict=True)
        ],
        benchmarks=BasketBenchmarks(
            separate=benchmark(separate),
            vwap=None if any(each is None for each in vwaps) else benchmark(np.array(vwaps)),
        ),
    )


def _figures(basket: Basket, problem: BasketProblem, schedules: Ints) -> Figures:
    parts = [vars(costs_of(o, row)) for o, row in zip(problem.orders, schedules, strict=True)]
    costs = {name: sum(each[name] for each in parts) for name in parts[0]}
    cost_bps, risk = BPS * sum(costs.values()) / problem.gross, problem.risk(schedules)
    risk_bps = None if risk is None else BPS * risk / problem.gross
    quantile = NormalDist().inv_cdf(basket.confidence or 0.95)
    return Figures(
        proceeds=problem.proceeds(schedules),
        shortfall_bps=cost_bps,
        costs=Costs(**costs),
        risk=risk,
        risk_bps=risk_bps,
        cost_at_risk_bps=None if risk_bps is None else cost_bps + quantile * risk_bps,
        net_exposure=problem.net_exposure(schedules).tolist(),
    )
