import numpy as np
import pytest

from blocksale.continuous.chain import solve_chain


@pytest.mark.parametrize("steps", [1, 2, 30])
def test_the_forces_are_those_of_the_dense_system(steps):
    rng = np.random.default_rng(steps)
    drift, pull = rng.normal(size=(2, steps))
    give, stiffness = rng.lognormal(0, 2, (2, steps))
    give[1:-1:3] = 0  # steps that a limit holds
    totals = np.tri(steps)
    system = np.eye(steps) - np.eye(steps, k=1) + stiffness[:, None] * totals * give
    wanted = pull - stiffness * drift.cumsum()
    system[-1], wanted[-1] = give, 0.7 - drift.sum()
    room = np.empty((3, steps))
    assert solve_chain(drift, give, pull, stiffness, 0.7, room)
    assert room[0] == pytest.approx(np.linalg.solve(system, wanted))


def test_a_saddle_is_reported():
    ones = np.ones(3)
    assert not solve_chain(ones, ones, ones, -5 * ones, 0.0, np.empty((3, 3)))


def test_a_negative_stiffness_is_no_saddle_if_a_held_step_ties_it_to_a_larger_one():
    ones, give, stiffness = np.ones(3), np.array([1.0, 0, 1]), np.array([-5.0, 6, 0])
    assert solve_chain(ones, give, ones, stiffness, 0.0, np.empty((3, 3)))
