import numpy as np

from blocksale.provers.graded.kernels.split import split_cells


def test_open_cells_split_evenly_and_each_point_reaches_to_its_neighbours():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        old = np.cumsum(rng.integers(1, 50, 8)) - 100
        is_open = np.append(rng.random(7) < 0.6, False)
        counts = np.where(is_open, rng.integers(1, np.append(np.diff(old), 1) + 1), 1)
        offsets, left, right = np.empty((3, counts.sum()), np.int64)

        split_cells(
            old, counts, is_open, np.zeros(8, bool), np.zeros(0, np.int64), offsets, left, right
        )

        cells = zip(old, np.append(np.diff(old), 0), counts, strict=True)
        evenly = [
            start + width * part / count for start, width, count in cells for part in range(count)
        ]
        inside = np.where(np.repeat(is_open, counts)[:-1], np.diff(offsets) - 1, 0)
        assert set(old) <= set(offsets)
        assert (np.diff(offsets) > 0).all()
        assert np.abs(offsets - evenly).max() <= 1
        assert (right - offsets).tolist() == [*inside, 0]
        assert (offsets - left).tolist() == [0, *inside]


def test_a_cell_with_marks_is_cut_at_those():
    old, counts, marks = np.array([0, 10, 20, 30]), np.array([3, 2, 2, 1]), np.array([1, 2, 29])
    at_marks = np.array([True, False, True, False])
    offsets, left, right = np.empty((3, 8), np.int64)
    split_cells(old, counts, counts > 1, at_marks, marks, offsets, left, right)
    assert offsets.tolist() == [0, 1, 2, 10, 15, 20, 29, 30]
    assert right.tolist() == [0, 1, 9, 14, 19, 28, 29, 30]
