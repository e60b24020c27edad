"""The methods. Each one improves the schedule that a run starts with."""

from collections.abc import Callable

from blocksale.heuristics import exact, funnel, ils, ts1, ts2
from blocksale.run import Run
from blocksale.schema.request import Method, Options

# The others need no search of their own: `certified` is the bound's, and the rest are their start.
SEARCHES: dict[Method, Callable[[Run, Options], None]] = {
    "exact": exact.exact,
    "ts1": ts1.ts1,
    "ts2": ts2.ts2,
    "funnel": funnel.funnel,
    "ils": ils.ils,
}
