import nlopt
import numpy as np
import pytest

from blocksale import simulate_prices, solve
from blocksale.heuristics.ts2 import value_and_gradient
from tests import naive
from tests.blocksale.checks import assert_honest, run_of

ORDER = {"prices": simulate_prices(30), "quantity": 100_003, "max_per_step": 20_000, "lot_size": 10}
NARROW = {"method": "ts2", "options": {"grain": 10, "funnel_width": 1}}


@pytest.mark.parametrize("kind", ["rational", "sqrt", "arctan", "power"])
def test_the_gradient_agrees_with_finite_differences(kind):
    request = {"prices": simulate_prices(6), "quantity": 600, "penalty": {"kind": kind}}
    trades = np.array([10.5, 200, 3, 86.5, 100, 200])
    value, gradient = value_and_gradient(run_of(request).problem, trades)
    changes = [
        naive.proceeds(request, trades + step) - naive.proceeds(request, trades - step)
        for step in 1e-4 * np.eye(6)
    ]
    assert value == pytest.approx(naive.proceeds(request, trades))
    assert gradient == pytest.approx(np.array(changes) / 2e-4, abs=1e-5)


def test_the_relaxation_brings_a_narrow_funnel_close_to_the_optimum():
    assert solve(ORDER | NARROW).gap < 1e-5 < 1e-2 < solve(ORDER | {"method": "uniform"}).gap


def test_the_relaxation_does_not_stall_over_many_steps():
    assert solve({"prices": simulate_prices(1000), "quantity": 10**6} | NARROW).gap < 1e-5


@pytest.mark.parametrize("ending", [None, nlopt.RoundoffLimited, nlopt.runtime_error])
def test_nlopts_best_point_is_kept_when_it_runs_out_or_gives_up(monkeypatch, ending):
    optimize = nlopt.opt.optimize

    def cut_short(optimiser, start):
        optimiser.set_maxeval(40)
        optimize(optimiser, start)
        if ending:
            raise ending("failure")

    monkeypatch.setattr(nlopt.opt, "optimize", cut_short)
    result = solve(ORDER | NARROW)
    assert_honest(ORDER, result)
    assert result.stopped_by == "finished"
    assert result.lower_bound > solve(ORDER | NARROW | {"method": "funnel"}).lower_bound
