"""The points of a lattice's row, and what a step earns for each share on reaching them."""

from blocksale.kernels import inlined, kernel
from blocksale.kernels.grid_points import penalty_at
from blocksale.kernels.lattice_types import Lattice, Row, Terms
from blocksale.model.arrays import Ints
from blocksale.model.curve import POWER, TABLE, Curve


@inlined
def list_points(lattice: Lattice, row: int, room: Ints) -> int:
    """Write out a row's j, and say how many there are."""
    count = 0
    for run in range(lattice.run_at[row], lattice.run_at[row + 1]):
        for j in range(lattice.run_first[run], lattice.run_stop[run]):
            room[count] = j
            count += 1
    return count


@kernel
def row_after(terms: Terms, lattice: Lattice, step: int, room: Row) -> Row:
    """h is g, lowered at a cell's right end until the line across the cell stays under g."""
    points = room.points[: list_points(lattice, step + 1, room.points)]
    count, curve, cell = len(points), terms.curve, terms.cell
    price, depth, risk = terms.prices[step], terms.depths[step], terms.risk_weights[step]
    may_sag = curve.kind == TABLE or (curve.kind == POWER and curve.exponent > 1)
    g_left = h_left = 0.0
    knot = 0
    for j in range(count):
        done = float(lattice.anchor[step + 1] + lattice.spacing * points[j])
        h = g = penalty_at(curve, min(max(done, 0.0), float(terms.quantity)))
        rise = 0.0
        if cell > 0 and j > 0 and points[j - 1] == points[j] - 1:
            if done < cell:  # the cell starts before the block does
                h = g_left
            elif may_sag:
                slope, knot = _least_secant(curve, done - cell, done, g_left, knot)
                h = min(g, g_left + slope * cell)
            rise = h - h_left
        room.prices[j] = price - depth * h
        room.bonus[j] = depth * rise * cell
        room.charges[j] = risk * ((terms.quantity - done) ** 2 - cell * cell / 4)
        g_left, h_left = g, h
    return Row(points, room.prices[:count], room.bonus[:count], room.charges[:count])


@inlined
def _least_secant(
    curve: Curve, low: float, high: float, g_low: float, knot: int
) -> tuple[float, int]:
    """The least slope from g at `low` to g inside the cell, and the first knot past `low`.

    A table's knots are whole numbers, and count from the block's first share.
    """
    if curve.kind == POWER:
        return (curve.exponent * g_low / (curve.already_sold + low) if g_low > 0 else 0.0), knot
    knots, levels, least = curve.knots, curve.levels, 1e300
    while knot < len(knots) and knots[knot] <= low:
        knot += 1
    inner = knot
    while inner < len(knots) and knots[inner] < high:
        least = min(least, max(levels[inner] - g_low, 0.0) / (knots[inner] - low))
        inner += 1
    return least, knot


@inlined
def finished_row(terms: Terms, step: int, room: Row) -> Row:
    final_g = penalty_at(terms.curve, float(terms.quantity))
    room.points[0], room.prices[0] = 0, terms.prices[step] - terms.depths[step] * final_g
    room.bonus[0] = room.charges[0] = 0.0
    return Row(room.points[:1], room.prices[:1], room.bonus[:1], room.charges[:1])
