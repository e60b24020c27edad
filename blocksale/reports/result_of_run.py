"""Turning a finished run into its result."""

from blocksale.heuristics import naive
from blocksale.model.arrays import Ints
from blocksale.model.problem import Problem
from blocksale.model.terms import BPS
from blocksale.reports.figures import costs_of, in_bps, shortfall_bps
from blocksale.reports.notes import doubts, frontier_notes, notes
from blocksale.run import Run
from blocksale.schema.penalties import PaperPenalty
from blocksale.schema.request import Request
from blocksale.schema.result import (
    Benchmark,
    Benchmarks,
    FrontierPoint,
    PaperBounds,
    ResolvedModel,
    Result,
    StoppedBy,
)


def report(
    request: Request,
    run: Run,
    paper: PaperBounds,
    stopped_by: StoppedBy,
    seconds: float,
    frontier: list[FrontierPoint] | None = None,
) -> Result:
    problem = run.problem
    proceeds, risk = problem.proceeds(run.schedule), problem.risk(run.schedule)
    vwap = naive.vwap(problem)
    warnings = list(doubts(request, run, stopped_by))
    return Result(
        schedule=run.schedule.tolist(),
        lower_bound=run.lower_bound,
        upper_bound=run.upper_bound,
        gap=run.gap,
        optimal=run.gap <= request.options.gap,
        stopped_by=stopped_by,
        method=request.method,
        seconds=seconds,
        model=ResolvedModel(
            eta=problem.curve.eta if isinstance(request.penalty, PaperPenalty) else None,
            beta=problem.permanent.beta,
            grain=run.grain,
            funnel_width=request.options.funnel_width if run.grain else None,
            risk_aversion=problem.risk_aversion if problem.price_risk else None,
        ),
        notes=[
            *warnings,
            *notes(request, run, paper, stopped_by),
            *frontier_notes(request, frontier or []),
            *run.notes,
        ],
        warnings=[*(request.source.warnings if request.source else ()), *warnings],
        paper_bounds=paper,
        proceeds=proceeds,
        average_price=problem.side * proceeds / problem.quantity,
        shortfall_bps=shortfall_bps(problem, proceeds),
        costs=costs_of(problem, run.schedule),
        risk=risk,
        risk_bps=None if risk is None else in_bps(problem, risk),
        benchmarks=Benchmarks(
            uniform=_benchmark(run, naive.uniform(problem)),
            fire_sale=_benchmark(run, naive.fire_sale(problem)),
            vwap=None if vwap is None else _benchmark(run, vwap),
        ),
        frontier=frontier,
    )


def frontier_point(problem: Problem, aversion: float, gap: float, schedule: Ints) -> FrontierPoint:
    proceeds = problem.proceeds(schedule)
    return FrontierPoint(
        risk_aversion=aversion,
        proceeds=proceeds,
        shortfall_bps=shortfall_bps(problem, proceeds),
        costs=costs_of(problem, schedule),
        risk_bps=in_bps(problem, problem.risk(schedule) or 0.0),
        gap=gap,
        schedule=schedule.tolist(),
    )


def _benchmark(run: Run, schedule: Ints) -> Benchmark:
    objective = run.problem.objective(schedule)
    return Benchmark(
        proceeds=run.problem.proceeds(schedule),
        gain_bps=BPS * (run.lower_bound - objective) / (abs(objective) or run.problem.notional),
        risk=run.problem.risk(schedule),
        schedule=schedule.tolist(),
    )
