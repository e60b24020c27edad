"""The bundles of arrays that kernels take. Row t holds the states before step t."""

from typing import NamedTuple

from blocksale.model.arrays import Flags, Floats, Indexes, Ints
from blocksale.model.curve import Curve


class Market(NamedTuple):
    prices: Floats  # net of the spread, and negative for a purchase
    depths: Floats
    curve: Curve
    least: Ints  # shares, for each step
    most: Ints
    lot: int
    quantity: int
    earliest_finish: int


class Grid(NamedTuple):
    """Row t has the states `anchor[t] + offsets[first[t] : stop[t]]`, in lots.

    A point stands for the offsets from `left` to `right`, which a schedule may round to it.
    Where those are the point alone, the recurrence finds real schedules; elsewhere a bound.
    """

    anchor: Ints
    first: Ints
    stop: Ints
    offsets: Ints
    left: Ints
    right: Ints
    resting: Flags  # steps that get their bonus only when they leave the anchor's trade


class Step(NamedTuple):
    """What one step of a market is on a grid."""

    price: float
    depth: float
    anchored: float  # the anchor's trade, in shares
    least_change: int  # of the offset
    most_change: int
    resting: bool
    bonus_weight: float
    may_idle: bool  # whether resting means trading nothing


class Row(NamedTuple):
    """A pass's values at a run of points: `values[i]` belongs to the point `first + i`."""

    first: int
    values: Floats


class Points(NamedTuple):
    """Values at a grid's points, for one row."""

    shares: Floats  # the offsets, in shares
    penalty: Floats  # g, lowered where it is not concave
    bonus: Floats  # dg * width / 4, the larger of the two cells'
    coarseness: Floats  # how much the cell to the right can inflate the bound


class PointCache(NamedTuple):
    """Where `points_of_row` keeps the values that neighbouring rows with one anchor share."""

    anchor: Ints  # one item: the anchor that `memory` is filled for
    memory: Floats  # a line for each field of `Points`
    first: Ints  # for each row, the points of all the rows with its anchor
    stop: Ints
    slope_floor: float  # coarseness for cells where g is flat
    usual_trade: float  # the shares on which a lowered g is paid


class Scratch(NamedTuple):
    """Working rows, each as long as the grid's widest."""

    minus_prices: Floats
    heights: Floats
    queries: Floats
    first: Indexes
    stop: Indexes
    best: Indexes
    hull: Indexes
    breaks: Floats
    patience: int  # the buried lines that a row may try for each query, before it grows hulls


class Survivors(NamedTuple):
    """What pruning leaves."""

    first: Ints
    stop: Ints
    alive: Flags  # the points that live in some row
    cell_alive: Flags  # the same for the cell to each point's right
    coarseness: Floats  # of that cell, in the worst row in which it lives
    values: Floats  # two rows of the backward pass
