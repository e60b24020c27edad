"""A proof that breaks is dropped, wherever it breaks, and the result says so."""

import math

import pytest

from blocksale import simulate_prices, solve, stages
from blocksale.provers import proof
from blocksale.provers.graded import bounds as graded
from blocksale.provers.graded.sweep import Sweep
from blocksale.run import INTERNAL_ERROR, BrokenProofError
from blocksale.schema.result import PaperBounds
from tests import naive
from tests.blocksale.checks import assert_honest, run_of

ORDER = {"prices": simulate_prices(12, sigma=0.3), "quantity": 900, "max_per_step": 300}
OPTIMUM = naive.optimum(ORDER)
UNIFORM = run_of(ORDER).lower_bound


def assert_falls_back(request, records, cause):
    progress = []
    result = solve(request, on_progress=progress.append)
    assert_honest(ORDER, result, OPTIMUM)
    assert result.stopped_by == "finished"
    assert all(each.lower_bound <= each.upper_bound < math.inf for each in progress)
    [note] = [note for note in result.notes if note.startswith(INTERNAL_ERROR)]
    [record] = records
    assert cause in note
    assert cause in record.getMessage()
    return result


@pytest.mark.parametrize("method", ["certified", "exact", "ts1", "uniform"])
@pytest.mark.parametrize("bound", [-math.inf, math.nan, UNIFORM - 1])
def test_a_bound_under_a_known_schedule(monkeypatch, broken_proofs, bound, method):
    monkeypatch.setattr(proof, "certify", lambda run, _: run.tighten(bound))
    result = assert_falls_back(ORDER | {"method": method}, broken_proofs, "under a schedule")
    assert not result.optimal
    assert not any("allowance" in note for note in result.notes)


@pytest.mark.parametrize("method", ["exact", "ts1", "ils"])
def test_a_bound_that_the_methods_schedule_disproves_later(monkeypatch, broken_proofs, method):
    monkeypatch.setattr(proof, "certify", lambda run, _: run.tighten(UNIFORM + 1))
    result = assert_falls_back(ORDER | {"method": method}, broken_proofs, "under a schedule")
    assert result.lower_bound > 0.95 * OPTIMUM > UNIFORM + 1


def test_a_bound_that_its_own_next_schedule_disproves(monkeypatch, broken_proofs):
    certify = proof.certify
    monkeypatch.setattr(
        proof, "certify", lambda run, gap: (run.tighten(UNIFORM + 1), certify(run, gap))
    )
    assert assert_falls_back(ORDER, broken_proofs, "under a schedule").lower_bound > UNIFORM + 1


def test_the_earlier_bounds_of_a_broken_proof_go_with_it(monkeypatch, broken_proofs):
    def certify(run, _):
        run.tighten(UNIFORM + 1)
        raise BrokenProofError("a stage's own reason")

    monkeypatch.setattr(proof, "certify", certify)
    assert_falls_back(ORDER, broken_proofs, "a stage's own reason")


@pytest.mark.parametrize("bound", [0.0, UNIFORM + 1])
def test_a_false_paper_bound_is_not_reported(monkeypatch, broken_proofs, bound):
    for module in (stages, proof):
        false = PaperBounds(closed_form=bound, separable=bound)
        monkeypatch.setattr(module, "paper_bounds", lambda _, false=false: false)
    request = ORDER | {"method": "ils", "options": {"bound": "paper"}}
    result = assert_falls_back(request, broken_proofs, "under a schedule")
    assert result.paper_bounds == PaperBounds(closed_form=None, separable=None)


def test_a_bound_is_left_when_the_simple_ones_are_false_too(monkeypatch, broken_proofs):
    request = ORDER | {"side": "buy", "impact_bps": 0}
    monkeypatch.setattr(proof, "simple_bound", lambda _: -math.inf)
    monkeypatch.setattr(proof, "paper_bounds", lambda _: stages.NO_PAPER_BOUNDS)
    monkeypatch.setattr(proof, "certify", lambda *_: None)
    result = solve(request)
    assert result.upper_bound == pytest.approx(-900 * min(ORDER["prices"]))
    assert len(broken_proofs) == 1


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda survivors, total: (survivors, total - 1e-3), "backward"),
        (lambda survivors, total: (survivors._replace(stop=survivors.first + 1), total), "lost"),
    ],
)
def test_each_level_checks_its_backward_pass(monkeypatch, spoil, cause):
    prune = Sweep.prune
    monkeypatch.setattr(Sweep, "prune", lambda *arguments: spoil(*prune(*arguments)))
    with pytest.raises(BrokenProofError, match=cause):
        list(graded.level_bounds(run_of(ORDER), 1e-9))


def test_an_objective_of_zero_has_a_finite_gap():
    request = {"prices": [100, 100], "quantity": 10, "beta": 0.5, "half_spread_bps": 5000}
    penalty = {"kind": "table", "points": [[0, 0], [10, 0], [11, 0.5]]}
    run = run_of(request | {"penalty": penalty, "fee_per_trade": 250})
    assert run.lower_bound == 0
    assert math.isfinite(run.gap)
    run.tighten(1.0)
    assert run.gap == 1 / 1000
