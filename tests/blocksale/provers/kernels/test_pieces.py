import numpy as np

from blocksale.provers.stairs.pieces import SLOPE, START, VALUE, Move, best_source, next_row


def chain(rng, count):
    """Small whole numbers, so that ties are common and sums are exact."""
    starts = np.append(0, rng.integers(1, 6, count)).cumsum()
    columns = starts, rng.integers(-20, 20, count + 1), rng.integers(-3, 4, count + 1)
    return np.column_stack(columns).astype(float)


def values_of(row):
    states = np.arange(row[0, START], row[-1, START])
    pieces = row[np.searchsorted(row[:, START], states, "right") - 1]
    return states, pieces[:, VALUE] + pieces[:, SLOPE] * (states - pieces[:, START])


def test_a_row_has_the_best_of_every_move_to_each_state():
    for seed in range(2000):
        rng = np.random.default_rng(seed)
        row, (least, most) = chain(rng, rng.integers(1, 9)), np.sort(rng.integers(0, 15, 2))
        before, earned = values_of(row)
        first, last = np.sort(rng.integers(least, before[-1] + most + 1, 2))
        starts = np.unique([0, *rng.integers(1, 40, 3), 99])
        stairs = np.column_stack((starts, np.arange(len(starts)))).astype(float)
        move, out = Move(*map(float, (least, most, first, last, 2, 1, 0))), np.empty((99, 3))

        count = next_row(row, stairs, move, np.empty(9, np.int32), out)

        after, values = values_of(out[: count + 1])
        prices, trades = 3 - np.searchsorted(starts, after, "right"), after[:, None] - before
        totals = np.where(
            (least <= trades) & (trades <= most), earned + prices[:, None] * trades, -np.inf
        )
        assert after.tolist() == [*range(first, last + 1)], seed
        assert values.tolist() == totals.max(axis=1).tolist(), seed
        y, price = after[0], float(prices[0])
        source, best = best_source(row, y - most, y - least, price)
        assert best + price * y == totals[0, int(source)] == values[0], seed


def test_pieces_along_one_line_are_joined_at_the_higher_value():
    row = np.array([[0, 0, 1], [5, 5 + 1e-9, 1], [9, 0, 0]], float)
    stairs, out = np.array([[0, 0], [99, 0]], float), np.empty((9, 3))
    move = Move(0.0, 0.0, 0.0, 8.0, 0.0, 0.0, tolerance=1e-8)
    assert next_row(row, stairs, move, np.empty(9, np.int32), out) == 1
    assert out[0, VALUE] > 0
