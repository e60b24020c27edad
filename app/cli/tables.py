"""The tables under a summary: cost against risk, by horizon and by risk aversion."""

from collections.abc import Iterator, Sequence
from typing import Any

from blocksale.schema.clock_fields import timeline_of
from blocksale.schema.order import Order
from blocksale.schema.result import Horizon


def horizon_lines(order: Order, rows: list[Horizon]) -> Iterator[str]:
    if not rows:
        return
    timeline = timeline_of(order)
    days = {steps: day for day, steps in enumerate(timeline.days(), 1) if timeline.timed}
    yield "\nHorizon        cost, bps   risk, bps   at risk, bps   peak participation       gap"
    for row in rows:
        count, unit = (days[row.steps], "day") if row.steps in days else (row.steps, "step")
        figures = (
            _cell(row.shortfall_bps, 9, "z,.2f")
            + _cell(row.risk_bps, 12, ",.2f")
            + _cell(row.cost_at_risk_bps, 15, "z,.2f")
            + _cell(row.max_participation, 21, ",.1%")
            + _cell(row.gap, 10, ".1e")
        )
        name = f"{count:,} {unit}{'s' * (count > 1)}"
        yield f"{name:<15}{figures if row.possible else 'too short for the limits'}"


def _cell(figure: float | None, width: int, style: str) -> str:
    return ("" if figure is None else format(figure, style)).rjust(width)


def frontier_lines(points: Sequence[Any]) -> Iterator[str]:
    """Of an order's frontier, or a basket's."""
    if points:
        yield "\nFrontier       --risk-aversion   cost, bps   risk, bps       gap"
    for point in points:
        figures = f"{point.shortfall_bps:z12,.2f}{point.risk_bps:12,.2f}{point.gap:10.1e}"
        yield f"{point.risk_aversion:30.4g}{figures}"
