"""What a real worker does when its solver, or its surroundings, are at fault."""

import os
import subprocess
import sys

import pytest

from blocksale.run import INTERNAL_ERROR
from tests.harness import blocksale_after
from tests.samples import SMALL

FALSE_BOUND = """
from blocksale.run import Run
tighten = Run.tighten
def falsely(run, bound):
    first = run.problem.quantity == 777 and not run.proof_broke and run.upper_bound < 1e300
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


# A whole worker would compile every kernel, which takes too long for a test.
TWO_KERNELS = """
import resource, sys
from blocksale.compiling import is_filling_cache, kernel
resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[1]), resource.RLIM_INFINITY))
@kernel
def double(x): return 2 * x
@kernel
def square(x): return x * x
print(double(3), square(3), len(square.signatures), is_filling_cache(square))
"""


@pytest.mark.parametrize(("folder", "largest_file"), [("kernels.py/cache", -1), ("cache", 0)])
def test_kernels_compile_with_no_folder_or_no_room_for_a_cache(tmp_path, folder, largest_file):
    (tmp_path / "kernels.py").write_text(TWO_KERNELS)
    only_there = {
        "NUMBA_CACHE_DIR": str(tmp_path / folder),
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
    }
    command = [sys.executable, tmp_path / "kernels.py", str(largest_file)]
    run = subprocess.run(command, env=os.environ | only_there, capture_output=True, text=True)
    assert run.stdout == "6 9 1 False\n"
    (line,) = run.stderr.splitlines()
    assert "Set NUMBA_CACHE_DIR" in line


def test_only_a_first_start_fills_the_cache(tmp_path):
    (tmp_path / "kernels.py").write_text(TWO_KERNELS)
    command = [sys.executable, tmp_path / "kernels.py", "-1"]
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    runs = [subprocess.check_output(command, env=env, text=True) for _ in range(2)]
    assert runs == ["6 9 1 True\n", "6 9 1 False\n"]
