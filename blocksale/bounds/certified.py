"""The certified bound."""

import math

from blocksale.bounds.graded import level_bounds
from blocksale.engine.run import Run


def certify(run: Run, gap: float) -> None:
    """Raise the run's schedule and lower its bound until they are within `gap` of each other."""
    widest = math.log(max(run.gap, 2 * gap) / gap)
    for bound in level_bounds(run, gap):
        run.tighten(bound)
        if run.gap <= gap:
            return
        run.check(1 - math.log(run.gap / gap) / widest)
