import math
from pathlib import Path

import numpy as np
import pytest

from blocksale import simulate_prices
from blocksale.simulation import simulate_history


def test_a_seed_gives_one_path():
    assert simulate_prices(seed=3) == simulate_prices(seed=3) != simulate_prices(seed=4)


def test_fewer_steps_are_thinned_from_the_same_path():
    assert simulate_prices(10) == simulate_prices(1000)[99::100]


def test_without_volatility_the_price_follows_the_drift():
    expected = [50 * math.exp(0.05 * time) for time in (0.5, 1)]
    assert simulate_prices(2, mu=0.05, sigma=0, start_price=50) == pytest.approx(expected)


@pytest.mark.parametrize("paths", [1, 10])
def test_averaging_calms_the_volatility(paths):
    returns = np.diff(np.log(simulate_prices(20_000, sigma=0.1, paths=paths)))
    assert returns.std() * math.sqrt(20_000) == pytest.approx(0.1 / math.sqrt(paths), rel=0.03)


def test_the_mean_price_grows_at_the_drift_whatever_the_volatility():
    ends = [simulate_prices(1, mu=0.05, sigma=0.7, seed=seed, paths=100)[0] for seed in range(100)]
    assert np.mean(ends) == pytest.approx(100 * math.exp(0.05), rel=0.03)


def test_the_example_history_is_the_one_that_the_page_offers():
    assert (Path(__file__).parents[2] / "examples/history.csv").read_text() == simulate_history()
