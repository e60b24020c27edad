"""The methods. Each one improves the schedule that a run starts with."""

from collections.abc import Callable

from blocksale.methods.exact import exact
from blocksale.methods.funnel import funnel
from blocksale.methods.ils import ils
from blocksale.methods.ts1 import ts1
from blocksale.methods.ts2 import ts2
from blocksale.request import Method, Options
from blocksale.run import Run

# The others need no search of their own: `certified` is the bound's, and the rest are their start.
SEARCHES: dict[Method, Callable[[Run, Options], None]] = {
    "exact": exact,
    "ts1": ts1,
    "ts2": ts2,
    "funnel": funnel,
    "ils": ils,
}
