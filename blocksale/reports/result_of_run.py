"""Turning a finished run into its result."""

import numpy as np

from blocksale.heuristics import naive
from blocksale.model.arrays import Ints
from blocksale.model.pricing import Pricing
from blocksale.model.terms import BPS
from blocksale.reports.figures import cost_at_risk_bps, costs_of, risk_bps, shortfall_bps
from blocksale.reports.notes import doubts, notes, tradeoff_notes
from blocksale.reports.other_model import other_model
from blocksale.run import Run
from blocksale.schema.aversion import USUAL_CONFIDENCE, quantile_of
from blocksale.schema.cost_fields import LEAST_VOLUME
from blocksale.schema.penalties import PaperPenalty
from blocksale.schema.request import Request
from blocksale.schema.result import (
    Benchmark,
    Benchmarks,
    FrontierPoint,
    Horizon,
    PaperBounds,
    ResolvedModel,
    Result,
    StoppedBy,
    first_cause,
)


def report(
    request: Request,
    run: Run,
    paper: PaperBounds,
    endings: tuple[StoppedBy, StoppedBy],
    seconds: float,
    frontier: list[FrontierPoint] | None,
    horizons: list[Horizon] | None,
) -> Result:
    """`endings` says why the request's own solve ended, and why all the others did."""
    problem, stopped_by = run.problem, endings[0]
    benchmarks = {"uniform": naive.uniform(problem), "fire_sale": naive.fire_sale(problem)}
    if (vwap := naive.vwap(problem)) is not None:
        benchmarks["vwap"] = vwap
    together = problem.pricing(np.array([run.schedule, *benchmarks.values()]))
    pricing = together.row(0)
    proceeds, risk = float(pricing.proceeds), pricing.risk
    beside = {
        name: _benchmark(run, schedule, together.row(row))
        for row, (name, schedule) in enumerate(benchmarks.items(), start=1)
    }
    warnings = list(doubts(request, run, stopped_by))
    return Result(
        schedule=run.schedule.tolist(),
        lower_bound=run.lower_bound,
        upper_bound=run.upper_bound,
        gap=run.gap,
        optimal=run.gap <= request.options.gap,
        stopped_by=first_cause(*endings),
        method=request.method,
        seconds=seconds,
        model=ResolvedModel(
            eta=problem.curve.eta if isinstance(request.penalty, PaperPenalty) else None,
            beta=problem.permanent.beta,
            grain=run.grain,
            funnel_width=request.options.funnel_width if run.grain else None,
            risk_aversion=problem.risk_aversion if problem.price_risk else None,
            confidence=(request.confidence or USUAL_CONFIDENCE) if problem.price_risk else None,
        ),
        notes=[
            *warnings,
            *notes(request, run, paper, stopped_by),
            *tradeoff_notes(
                frontier or [], request.options.frontier or 0, horizons or [], request.options.gap
            ),
            *dict.fromkeys(run.notes),
        ],
        warnings=[*(request.source.warnings if request.source else ()), *warnings],
        paper_bounds=paper,
        proceeds=proceeds,
        average_price=problem.side * proceeds / problem.quantity,
        shortfall_bps=shortfall_bps(problem, proceeds),
        costs=costs_of(problem, pricing),
        risk=risk,
        risk_bps=risk_bps(problem, risk),
        cost_at_risk_bps=cost_at_risk_bps(problem, proceeds, risk, quantile_of(request)),
        benchmarks=Benchmarks(**{"vwap": None} | beside),
        frontier=frontier,
        horizons=horizons,
        other_model=other_model(request, run.schedule),
    )


def frontier_point(run: Run, ended: StoppedBy) -> FrontierPoint:
    problem, pricing = run.problem, run.problem.pricing(run.schedule)
    proceeds = float(pricing.proceeds)
    return FrontierPoint(
        risk_aversion=problem.risk_aversion,
        proceeds=proceeds,
        shortfall_bps=shortfall_bps(problem, proceeds),
        costs=costs_of(problem, pricing),
        risk_bps=risk_bps(problem, pricing.risk) or 0.0,
        gap=run.gap,
        schedule=run.schedule.tolist(),
        stopped_by=ended,
    )


def horizon_of(request: Request, run: Run, ended: StoppedBy) -> Horizon:
    problem, schedule, participation = run.problem, run.schedule, None
    if problem.volumes is not None and (has_volume := problem.volumes >= LEAST_VOLUME).any():
        participation = float((schedule[has_volume] / problem.volumes[has_volume]).max())
    pricing = problem.pricing(schedule)
    proceeds, risk = float(pricing.proceeds), pricing.risk
    return Horizon(
        steps=problem.steps,
        possible=True,
        shortfall_bps=shortfall_bps(problem, proceeds),
        risk_bps=risk_bps(problem, risk),
        cost_at_risk_bps=cost_at_risk_bps(problem, proceeds, risk, quantile_of(request)),
        max_participation=participation,
        gap=run.gap,
        stopped_by=ended,
    )


def _benchmark(run: Run, schedule: Ints, pricing: Pricing) -> Benchmark:
    objective = float(pricing.objective)
    return Benchmark(
        proceeds=float(pricing.proceeds),
        gain_bps=BPS * (run.lower_bound - objective) / (abs(objective) or run.problem.notional),
        risk=pricing.risk,
        schedule=schedule.tolist(),
    )
