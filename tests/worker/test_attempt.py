"""What a real worker does when its solver, or its surroundings, are at fault."""

import pytest

from blocksale.run import INTERNAL_ERROR
from tests.harness import blocksale_after
from tests.samples import SMALL

FALSE_BOUND = """
from blocksale.run import Run
tighten = Run.tighten
def falsely(run, bound):
    first = run.schedule.sum() == 777 and not run.proof_broke and run.upper_bound < 1e300
    tighten(run, run.lower_bound - 1 if first else bound)
Run.tighten = falsely
"""


def test_a_dropped_proof_is_logged_and_counted_and_fails_a_test(lab):
    env = {"BLOCKSALE_REDIS_URL": lab.valkey().url, "BLOCKSALE_WORKERS": "1"}
    worker, gateway = lab.worker(env, blocksale_after(FALSE_BOUND)), lab.gateway(env)
    gateway.solve(SMALL)
    assert gateway.metric("blocksale_proofs_dropped_total") == 0

    job = gateway.solve(SMALL | {"quantity": 777})
    assert any(note.startswith(INTERNAL_ERROR) for note in job["result"]["notes"])
    assert job["result"]["lower_bound"] <= job["result"]["upper_bound"]
    assert gateway.metric("blocksale_proofs_dropped_total") == 1
    assert [line["job_id"] for line in worker.events("proof dropped")] == [job["id"]]
    with pytest.raises(AssertionError, match="proof dropped"):
        worker.forget_output()
