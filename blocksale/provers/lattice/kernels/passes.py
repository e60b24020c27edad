"""The recurrence on a lattice, with Phi the lowered cost of a trade and rho the weight of risk:

V_t(y) = max over m of V_{t-1}(m) + (p_t - c_t h(y)) (y - m) - Phi_t(y - m) + bonus
         - rho_t (N - y)^2
"""

import math

from blocksale.compiling import kernel
from blocksale.model.arrays import Flags, Floats, Ints
from blocksale.provers.lattice.kernels.moves import best_moves
from blocksale.provers.lattice.kernels.rows import finished_row, list_points, row_after
from blocksale.provers.lattice.kernels.types import Lattice, Terms, Work
from blocksale.provers.table import Table


@kernel
def lattice_forward(
    terms: Terms, lattice: Lattice, table: Table, work: Work, steps: tuple[int, int, int]
) -> float:
    """Run a range of steps, and return the largest magnitude of a value."""
    peak = 0.0
    for step in range(steps[0], steps[1], steps[2]):
        place = step, lattice.spacing, steps[2]
        starts = work.starts[: list_points(lattice, step, work.starts)]
        before = table.values[table.value_at[step] :][: len(starts)]
        if terms.may_finish[step]:
            ends, total = finished_row(terms, step, work.ends), table.finish_values[step : step + 1]
            total[0] = -math.inf
            best_moves(
                terms, terms.finishing, place, starts, ends, before, total, work.choices, work
            )
            table.finish_choices[step] = work.choices[0]
        if step + 1 < len(lattice.anchor):
            ends = row_after(terms, lattice, step, work.ends)
            after = table.values[table.value_at[step + 1] :][: len(ends.points)]
            choices = table.choices[table.choice_at[step + 1] :]
            for j in range(len(after)):
                after[j] = -math.inf
            best_moves(terms, terms.onward, place, starts, ends, before, after, choices, work)
            for j in range(len(after)):
                after[j] -= ends.charges[j]
                size = abs(after[j]) + abs(ends.charges[j])
                if peak < size < math.inf:
                    peak = size
    return peak


@kernel
def lattice_backward(
    terms: Terms,
    lattice: Lattice,
    table: Table,
    work: Work,
    steps: tuple[int, int, int],
    threshold: float,
    to_earn: Floats,
    alive: Flags,
) -> None:
    """Run a range of steps, last first. A state is alive if forward + backward >= threshold.

    `to_earn` holds two rows of the backward pass, and `alive` a flag for each state.
    """
    for step in range(steps[0], steps[1], steps[2]):
        place = step, lattice.spacing, steps[2]
        starts = work.starts[: list_points(lattice, step, work.starts)]
        before, after = to_earn[step % 2][: len(starts)], to_earn[(step + 1) % 2]
        for i in range(len(starts)):
            before[i] = -math.inf
        if step + 1 < len(lattice.anchor):
            ends = row_after(terms, lattice, step, work.ends)
            for j in range(len(ends.points)):
                after[j] -= ends.charges[j]
            best_moves(terms, terms.onward, place, starts, ends, after, before, work.choices, work)
        if terms.may_finish[step]:
            ends, after[0] = finished_row(terms, step, work.ends), 0.0
            best_moves(
                terms, terms.finishing, place, starts, ends, after, before, work.choices, work
            )
        earned, lives = table.values[table.value_at[step] :], alive[lattice.row_at[step] :]
        for i in range(len(starts)):
            lives[i] = earned[i] + before[i] >= threshold
            before[i] = before[i] if lives[i] else -math.inf


@kernel
def lattice_trace(
    lattice: Lattice, table: Table, start: int, end: int, state: int, done: Ints
) -> int:
    """Follow the choices from a state of row `end` back to row `start`, and return its own."""
    for row in range(end, start, -1):
        run, place = lattice.run_at[row], state
        while place >= lattice.run_stop[run] - lattice.run_first[run]:
            place -= lattice.run_stop[run] - lattice.run_first[run]
            run += 1
        done[row] = lattice.anchor[row] + lattice.spacing * (lattice.run_first[run] + place)
        state = table.choices[table.choice_at[row] + state]
    return state
