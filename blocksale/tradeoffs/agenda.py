"""The stages of one job, an order's or a basket's. They share a time limit and a progress bar."""

from collections.abc import Callable
from functools import partial
from typing import Generic

from blocksale.compiling import clock
from blocksale.provers.proof import prove
from blocksale.run import Run
from blocksale.schema.aversion import AversionFields, quantile_of
from blocksale.schema.result import Progress, StoppedBy, first_cause
from blocksale.tradeoffs.confidence import USUAL_SOLVES, least_cost_at_risk
from blocksale.tradeoffs.explorer import Explorer, R


class Agenda(Generic[R]):
    """`work` names each stage after the aversion's, with its size in solves."""

    def __init__(
        self,
        run: Run[R],
        aversion: AversionFields,
        gap: float,
        work: dict[str, float],
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self.run = run
        self.others_stopped_by: StoppedBy = "finished"  # of all solves but the job's own
        self._aversion, self._gap, self._deadline = aversion, gap, run.deadline
        self._on_progress = on_progress
        self._work = {"aversion": USUAL_SOLVES if aversion.confidence else 0, **work}
        self._done = dict.fromkeys(self._work, 0.0)  # the fraction of each

    def pick_aversion(self) -> None:
        """With a confidence, `run` becomes that of the least cost at risk."""
        if self._aversion.confidence:
            explorer = self._explorer("aversion", 0.5)
            self.run = least_cost_at_risk(explorer, quantile_of(self._aversion)).run
            self.run.deadline, self.run.fraction = self._deadline, 0.0
            self._done["aversion"] = 1.0
            self._record_others(explorer.stopped_by)

    def _explorer(self, stage: str, part: float) -> Explorer[R]:
        progress = partial(self._publish, stage)
        return Explorer(self.run, partial(prove, gap=self._gap), self._after(part), progress)

    def _after(self, part: float) -> float:
        """The deadline of a stage that may take this part of the time that is left."""
        return self._deadline - (1 - part) * (self._deadline - clock())

    def _record_others(self, *endings: StoppedBy) -> None:
        self.others_stopped_by = first_cause(self.others_stopped_by, *endings)

    def _bounds(self) -> tuple[float, float]:
        return self.run.lower_bound, self.run.upper_bound

    def _watch(self, run: Run[R], stage: str) -> None:
        if self._on_progress:  # this is a cycle, which keeps the run's arrays until it is collected
            run.on_progress = lambda each: self._publish(stage, each.fraction)

    def _publish(self, stage: str, fraction: float) -> None:
        if not self._on_progress:
            return
        self._done[stage] = max(self._done[stage], fraction)
        done = sum(work * self._done[name] for name, work in self._work.items())
        progress = Progress(fraction=done / sum(self._work.values()))
        if stage != "aversion":  # until that is picked there is no objective to bound
            progress.lower_bound, progress.upper_bound = self._bounds()
        self._on_progress(progress)
