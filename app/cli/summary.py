"""A result or an evaluation in a few lines, for a person."""

from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator
from itertools import accumulate

from app.cli.messages import flag
from app.cli.tables import frontier_lines, horizon_lines
from blocksale import Evaluation, Request, Result
from blocksale.model.terms import BPS
from blocksale.reports.evaluation import EvaluationRequest
from blocksale.reports.figures import in_bps
from blocksale.schema.aversion import USUAL_CONFIDENCE
from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.order import Order, problem_of
from blocksale.schema.penalties import PowerPenalty
from blocksale.schema.result import Costs

Rows = Iterator[tuple[str, str]]

_LISTED_STEPS = 12
_LISTED_VIOLATIONS = 10
_PARTS = {name: f"{name} impact" for name in ("permanent", "temporary", "transient")}
_PARTS["timing"] = "price moves"


def summary(request: Request, result: Result) -> str:
    rows = [*_outcome(request, result.schedule, result), *_comparison(request, result)]
    tables = [
        *horizon_lines(request, result.horizons or []),
        *frontier_lines(result.frontier or []),
    ]
    return "\n".join([*lines(rows), *tables])


def evaluation_summary(
    request: EvaluationRequest, evaluation: Evaluation, given: Collection[str]
) -> str:
    """A broken limit is named by its flag, if that is among those `given`."""
    rows = list(_outcome(request, request.schedule, evaluation))
    rows += _violations(request, evaluation, given)
    return "\n".join(lines(rows))


def lines(rows: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{name:<15}{text}" for name, text in rows]


def parts_of(costs: Costs, notional: float) -> str:
    parts = ((_PARTS.get(name, name), BPS * cost / notional) for name, cost in costs if cost)
    return ", ".join(f"{name} {bps:z,.2f} bps" for name, bps in parts)


def _bps(order: Order, amount: float) -> str:
    return f"{in_bps(problem_of(order), amount):z,.2f} bps"


def _shortfall(order: Order, shares: int, proceeds: float) -> float:
    return problem_of(order).side * order.prices[0] * shares - proceeds


def _outcome(order: Order, schedule: list[int], outcome: Result | Evaluation) -> Rows:
    shares, risk = sum(schedule), outcome.risk
    cost = _shortfall(order, shares, outcome.proceeds)
    against = f"of shortfall against the arrival price of {order.prices[0]:,.10g}"
    yield "Expected cost", f"{_bps(order, cost)}, or {cost:z,.2f}, {against}"
    if risk is None:
        yield "Risk", "unknown without --volatility-bps"
    else:
        yield "Risk", f"{_bps(order, risk)}, or {risk:,.2f}, as one standard deviation"
    if outcome.costs and (parts := parts_of(outcome.costs, problem_of(order).notional)):
        yield "Cost's parts", parts
    if (at_risk := outcome.cost_at_risk_bps) is not None:
        concession = "discount" if order.side == "sell" else "premium"
        often = f"{100 * (order.confidence or USUAL_CONFIDENCE):g}% of the time"
        yield "Cost at risk", f"{at_risk:z,.2f} bps, the {concession} that covers the cost {often}"
    if isinstance(outcome, Result) and (other := outcome.other_model):
        model = f"{flag('impact_model')} {other.impact_model}"
        yield "Other model", f"{other.shortfall_bps:z,.2f} bps for the same schedule, by {model}"
    yield "Order", ", ".join(_order(order, outcome))
    yield from _schedule(order, schedule)
    yield "Impact model", "; ".join([_permanent(order), *_transient(order)])
    yield "Proceeds", f"{outcome.proceeds:,.2f}"
    if shares:
        yield "Average price", f"{abs(outcome.proceeds) / shares:,.6g}"


def _order(order: Order, outcome: Result | Evaluation) -> Iterator[str]:
    done = order.already_sold + (order.source.shares_in_price if order.source else 0)
    after = f" after {done:,} done" if done else ""
    of = f" of {order.security}" if order.security else ""
    yield f"{order.side} {order.quantity:,} shares{of}{after}"
    if volume := sum(order.volumes or ()):
        yield f"{100 * order.quantity / volume:,.3g}% of the volume"
    if order.urgency:
        yield f"{order.urgency} urgency"
    picked = isinstance(outcome, Result) and order.confidence and outcome.model.risk_aversion
    if aversion := order.risk_aversion or picked:
        yield f"risk aversion {aversion:.3g}"


def _schedule(order: Order, schedule: list[int]) -> Rows:
    steps, timeline = len(schedule), timeline_of(order)
    span = f" from {timeline}" if timeline.timed else ""
    if steps <= _LISTED_STEPS:
        yield "Schedule", f"{schedule}{span}"
        return
    yield "Schedule", f"{steps - schedule.count(0):,} trades in {steps:,} steps{span} (see --csv)"
    done = list(accumulate(schedule))
    reached = {part: bisect_left(done, part * done[-1]) for part in (0.25, 0.5, 0.75, 1)}
    if done[-1]:
        yield "Pace", ", ".join(f"{x:.0%} by {timeline.end_of(at)}" for x, at in reached.items())


def _permanent(order: Order) -> str:
    penalty = order.penalty
    shape = f"{penalty.kind} penalty"
    if isinstance(penalty, PowerPenalty):
        shape += f" with exponent {penalty.exponent:g}"
    elif "penalty" not in order.model_fields_set:
        shape += " (the default)"
    elif penalty.kind == "sqrt":
        shape += " (the paper's curve, not the square-root law)"
    if order.impact_bps is None:
        return shape
    is_whole = order.impact_shares in (None, order.already_sold + order.quantity)
    reach = "the last share" if is_whole else f"{order.impact_shares:,} shares"
    size = f"{order.impact_bps:,.4g} bps by {reach}"
    return f"{shape}, {size}" if order.impact_bps else "no permanent impact"


def _transient(order: Order) -> Iterator[str]:
    if impact := order.transient_impact:
        yield f"transient, {impact.bps:,.4g} bps for {impact.shares:,.0f} shares at once"


def _comparison(request: Request, result: Result) -> Rows:
    each, charged = result.benchmarks, bool(result.model.risk_aversion)
    rivals = {"TWAP": each.uniform, "VWAP": each.vwap, "fire sale": each.fire_sale}
    for name in ("TWAP", "VWAP"):
        if (rival := rivals[name]) and rival.risk is not None:
            cost = _shortfall(request, request.quantity, rival.proceeds)
            yield name, f"cost {_bps(request, cost)}, risk {_bps(request, rival.risk)}"
    if request.side == "buy":
        rivals["all at once"] = rivals.pop("fire sale")
    net = ", net of risk" if charged else ""
    gains = [f"{rival.gain_bps:+z,.2f} bps over {name}" for name, rival in rivals.items() if rival]
    yield "Gain", ", ".join(gains) + net
    verdict = "proved optimal" if result.optimal else "not proved optimal"
    yield "Upper bound", f"{result.upper_bound:,.2f}{net} (gap {result.gap:.1e}, {verdict})"
    yield "Method", f"{result.method}, {result.seconds:.3f} s"


def _violations(order: Order, evaluation: Evaluation, given: Collection[str]) -> Rows:
    violations = evaluation.violations
    yield "Allowed", "yes, it meets every limit" if evaluation.allowed else "no"
    timeline = timeline_of(order)
    for each in violations[:_LISTED_VIOLATIONS]:
        name = next((flag(n) for n in (each.field, each.constraint) if n in given), each.field)
        place = "" if each.step is None else f" in {timeline.name(each.step)}"
        yield "Breaks", f"{name}{place}: {each.message}"
    if (more := len(violations) - _LISTED_VIOLATIONS) > 0:
        yield "Breaks", f"{more:,} more, which --json lists"
