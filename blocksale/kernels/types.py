"""The bundles of arrays that kernels take. Row t holds the states before step t."""

from typing import NamedTuple

from blocksale.model.arrays import Flags, Floats, Indexes, Ints
from blocksale.model.curve import Curve


class Market(NamedTuple):
    prices: Floats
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


class Points(NamedTuple):
    """Values at a grid's points, which neighbouring rows with one anchor share."""

    anchor: Ints  # one item: the anchor that the values are for
    first: Ints  # for each row, the points of all the rows with its anchor
    stop: Ints
    shares: Floats  # the offsets, in shares
    penalty: Floats  # g, lowered where it is not concave
    bonus: Floats  # dg * width / 4, the larger of the two cells'
    coarseness: Floats  # how much the cell to the right can inflate the bound
    slope_floor: float  # coarseness for cells where g is flat
    usual_trade: float  # the shares on which a lowered g is paid


class Table(NamedTuple):
    """The forward pass. Row t starts at `value_at[t]` and at `choice_at[t]`."""

    values: Floats
    value_at: Ints
    choices: Indexes  # the state of the row before, counted from that row's first
    choice_at: Ints
    finish_values: Floats  # the best total if step t is the finishing step
    finish_choices: Ints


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


class Survivors(NamedTuple):
    """What pruning leaves."""

    first: Ints
    stop: Ints
    coarseness: Floats  # of the cell right of each point; -1 if it holds no optimum
    alive: Flags
    values: Floats  # two rows of the backward pass
