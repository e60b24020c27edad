"""Good schedules and their multipliers, from the problem in real numbers. They prove nothing."""

from functools import partial

import numpy as np

from blocksale.continuous.interior import Point, Relaxation, maximise
from blocksale.continuous.slopes import slopes_in_cells, slopes_with_bends, smooth_slopes
from blocksale.model.arrays import Flags, Floats, Ints, least_from_here
from blocksale.model.corridor import Corridor
from blocksale.model.menus import Menu
from blocksale.model.shapes import TableShape, shape_of
from blocksale.run import Run


class Guide:
    """Offers the run every schedule that it finds."""

    def __init__(self, run: Run, gap: float) -> None:
        problem, limits = run.problem, run.problem.limits
        self._run, self._problem, self._limits = run, problem, limits
        self.shape = shape_of(problem.curve, limits.lot, limits.quantity)
        # Without a cost of speed, an error in the point is one of first order in the bound.
        precision = min(gap, 1e-9) / (10 if problem.speed.applies else 1e5)
        self.tolerance = precision * float(problem.prices[0]) * limits.quantity
        self.margins: Floats = np.zeros(problem.steps)  # at the best point so far
        self._best = -np.inf

    def relaxed_optimum(self, corridor: Corridor) -> Point:
        """The best point if a step may blend a rest with a trade, and a table bends least."""
        problem, shape, menu = self._problem, self.shape, self._menu_for(self._run.schedule)
        if isinstance(shape, TableShape):
            bends = problem.depths * shape.least_slope(corridor.before.low, corridor.high)
            slopes = partial(slopes_with_bends, problem, shape, bends)
        else:
            slopes = partial(smooth_slopes, problem, shape)
        size = np.maximum(menu.cheapest_size(), 1)
        flat = size * (menu.may_rest & menu.may_trade & menu.has_gap)
        least, most = 1.0 * menu.least * ~menu.may_rest, 1.0 * menu.most * menu.may_trade
        price = menu.cost(size) / size
        return self._settle(Relaxation(slopes, least, most, flat, price, *self._milestones()))

    def polish(self, trades: Ints, reach: Ints | int = 0, trading: Flags | None = None) -> None:
        """Find the best point at which the same steps pay a fee, and end in the same cells of g.

        The trades may break a limit. Totals within `reach` past a jump of g move back onto it.
        """
        problem, shape, schedule = self._problem, self.shape, self._allowed_near(trades, reach)
        self._run.offer(schedule)
        menu, (low, high) = self._menu_for(schedule), self._milestones()
        if isinstance(shape, TableShape):
            cells = shape.cell_of(schedule.cumsum())
            low = np.maximum(low, shape.knots[cells])
            high = np.minimum(high, shape.knots[cells + 1])
            slopes = partial(slopes_in_cells, problem, shape, cells)
        else:
            slopes = partial(smooth_slopes, problem, shape)
        trading = schedule > 0 if trading is None else trading
        must_trade = ~menu.may_rest | (menu.has_gap & trading)
        may_trade = menu.may_trade & (must_trade | ~menu.has_gap)
        least, most = 1.0 * menu.least * (must_trade & may_trade), 1.0 * menu.most * may_trade
        self._settle(Relaxation(slopes, least, most, 0 * most, 0 * most, low, high))

    def _settle(self, relaxation: Relaxation) -> Point:
        point = maximise(self._run, relaxation, self.tolerance)
        schedule = self._limits.nearest(point.trades.cumsum())
        self._run.offer(schedule)
        value = self._problem.objective(schedule)
        if point.has_settled and value >= self._best - self.tolerance:
            self.margins, self._best = point.margins, value
        return point

    def _allowed_near(self, trades: Ints, reach: Ints | int) -> Ints:
        limits, done = self._limits, trades.cumsum()
        if isinstance(self.shape, TableShape):
            jumps = np.append(-np.inf, self.shape.knots[:-1][self.shape.jumps])
            passed = jumps[jumps.searchsorted(done) - 1]
            done[:-1] = np.where(done - passed < reach, passed, done)[:-1]
            # The neighbours give way, so that no limit pushes a total past its jump again.
            owed, room = limits.least.cumsum(), limits.most.cumsum()
            done = owed + least_from_here(done - owed)
            done = room + np.minimum.accumulate(done - room)
        return limits.nearest(done)

    def _menu_for(self, schedule: Ints) -> Menu:
        """Whole lots, and the odd one where the schedule has it, so that N can be reached."""
        menu = Menu.of(self._problem)
        if odd := np.flatnonzero(schedule % menu.lot).tolist():
            finishing = Menu.of(self._problem, odd=True)
            menu.least[odd], menu.most[odd] = finishing.least[odd], finishing.most[odd]
        return menu

    def _milestones(self) -> tuple[Floats, Floats]:
        limits = self._limits
        quantity, lot = limits.quantity, limits.lot
        low = np.minimum(limits.min_done + -limits.min_done % lot, quantity)
        high = np.where(limits.max_done < quantity, limits.max_done // lot * lot, quantity)
        return np.append(low[:-1], 0.0), 1.0 * high
