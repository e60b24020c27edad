"""The points of a lattice's row, and what a step earns for each share on reaching them."""

import math

from blocksale.compiling import inlined, kernel
from blocksale.model.arrays import Floats, Ints
from blocksale.model.curve import POWER, TABLE, Curve
from blocksale.model.curve_kernels import penalty_at
from blocksale.provers.lattice.kernels.types import Lattice, Row, Terms


@inlined
def list_points(lattice: Lattice, row: int, room: Ints) -> int:
    """Write out a row's j, and say how many there are."""
    count = 0
    for run in range(lattice.run_at[row], lattice.run_at[row + 1]):
        first, points = lattice.run_first[run], room[count:]
        for j in range(lattice.run_stop[run] - first):
            points[j] = first + j
        count += lattice.run_stop[run] - first
    return count


@kernel
def row_after(terms: Terms, lattice: Lattice, step: int, room: Row) -> Row:
    price, depth, risk = terms.prices[step], terms.depths[step], terms.risk_weights[step]
    cell, count = terms.cell, 0
    for run in range(lattice.run_at[step + 1], lattice.run_at[step + 2]):
        first, size = lattice.run_first[run], lattice.run_stop[run] - lattice.run_first[run]
        points, h = room.points[count : count + size], room.prices[count : count + size]
        bonus, charges = room.bonus[count : count + size], room.charges[count : count + size]
        start, spacing = float(lattice.anchor[step + 1] + lattice.spacing * first), lattice.spacing
        _fill_penalty(terms, start, float(spacing), h)
        bonus[0] = 0.0
        for j in range(1, size):
            bonus[j] = depth * (h[j] - h[j - 1]) * cell
        for j in range(size):
            left = terms.quantity - (start + spacing * j)
            points[j], charges[j] = first + j, risk * (left * left - cell * cell / 4)
            h[j] = price - depth * h[j]
        count += size
    if len(terms.even_charges):
        even_charges = terms.even_charges[lattice.row_at[step + 1] - terms.first_charged :]
        for j in range(count):
            room.charges[j] += even_charges[j]
    return Row(room.points[:count], room.prices[:count], room.bonus[:count], room.charges[:count])


@inlined
def _fill_penalty(terms: Terms, start: float, spacing: float, h: Floats) -> None:
    """h is g, lowered at a cell's right end until the line across the cell stays under g.

    Outside the block, g keeps its value at the nearer end.
    """
    curve, quantity, is_coarse = terms.curve, float(terms.quantity), terms.cell > 0
    if curve.kind == TABLE:
        _fill_from_table(curve, start, spacing, is_coarse, h)
    else:
        for j in range(len(h)):
            h[j] = penalty_at(curve, min(max(start + spacing * j, 0.0), quantity))
        if is_coarse and curve.kind == POWER and curve.exponent > 1:
            for j in range(len(h) - 1, 0, -1):  # along the tangent at the left end
                seen = curve.already_sold + start + spacing * (j - 1)
                h[j] = min(h[j], h[j - 1] * (1 + curve.exponent * spacing / max(seen, 1.0)))
    if start < 0 and len(h) > 1:  # the cell starts before the block does
        h[1] = h[0]


@inlined
def _fill_from_table(
    curve: Curve, start: float, spacing: float, is_coarse: bool, h: Floats
) -> None:
    """The table's knots are whole numbers, from 0 to N."""
    knots, levels = curve.knots, curve.levels
    knot, j, g = 0, 0, levels[0]  # g at the point before j
    while j < len(h):
        done, ceiling = start + spacing * j, math.inf
        while knot < len(knots) and knots[knot] < done:
            inside = knots[knot] - (done - spacing)
            if is_coarse and j > 0 and inside > 0:
                ceiling = min(ceiling, g + max(levels[knot] - g, 0.0) / inside * spacing)
            knot += 1
        # The points up to the next knot lie on one line.
        below, slope, stop = max(knot - 1, 0), 0.0, len(h)
        if knot < len(knots):
            stop = min(j + int((knots[knot] - done) // spacing) + 1, stop)
            slope = (levels[knot] - levels[below]) / max(knots[knot] - knots[below], 1.0)
        level, beyond, line = levels[below], done - knots[below], h[j:stop]
        for i in range(len(line)):
            line[i] = level + slope * (beyond + spacing * i)
        g, h[j], j = h[stop - 1], min(h[j], ceiling), stop


@inlined
def finished_row(terms: Terms, step: int, room: Row) -> Row:
    final_g = penalty_at(terms.curve, float(terms.quantity))
    room.points[0], room.prices[0] = 0, terms.prices[step] - terms.depths[step] * final_g
    room.bonus[0] = room.charges[0] = 0.0
    return Row(room.points[:1], room.prices[:1], room.bonus[:1], room.charges[:1])
