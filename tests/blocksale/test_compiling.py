import math
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

from blocksale import compiling, solve
from blocksale.compiling import Kernel
from tests.blocksale.desk_day import DAY
from tests.blocksale.rare_paths import small_order

UNCOMPILED = """
import sys
from blocksale.compiling import Kernel
from blocksale.solver import compile_kernels

compile_kernels()
callers = [m for name, m in sys.modules.items() if "blocksale." in name and "kernels" not in name]
kernels = {each for m in callers for each in vars(m).values() if isinstance(each, Kernel)}
assert len(kernels) > 8
print([each.__name__ for each in kernels if len(each.dispatcher.signatures) != 1])
"""

SMALL_SOLVES = """
import sys
from blocksale import solve
from blocksale.compiling import Kernel
from tests.blocksale.desk_day import DAY

Kernel.plain_seconds_left = 60  # however slow the machine is
print(solve(DAY).optimal, "numba" in sys.modules)
Kernel.plain_seconds_left = 1e-9
print(solve(DAY).optimal, "numba" in sys.modules)
"""

TWO_KERNELS = """
import resource, sys
from blocksale.compiling import Kernel, kernel
resource.setrlimit(resource.RLIMIT_FSIZE, (int(sys.argv[1]), resource.RLIM_INFINITY))
Kernel.plain_seconds_left = 0
@kernel
def double(x): return 2 * x
@kernel
def square(x): return x * x
print(double(3), square(3), len(square.dispatcher.signatures), square.is_filling_cache)
"""


def output_of(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).strip()


def test_every_kernel_is_compiled_once_before_any_job():
    assert output_of(UNCOMPILED) == "[]"


def test_a_small_order_needs_no_numba_until_plain_python_has_had_its_time():
    assert output_of(SMALL_SOLVES) == "True False\nTrue True"


def test_plain_python_gives_the_answers_of_compiled_kernels(monkeypatch):
    def answers():
        return [solve(order).model_dump(exclude={"seconds"}) for order in orders]

    def in_plain_python(self, *arguments):
        Kernel.plain_seconds_left = math.inf
        return Kernel._first_call(self, *arguments)

    cases = (small_order(seed, costs=seed % 2, quantity=40) for seed in range(40))
    orders = [DAY, *(order for order, optimum in cases if optimum > -math.inf)]
    monkeypatch.setattr(Kernel, "plain_seconds_left", 0)
    compiled = answers()
    monkeypatch.setattr(Kernel, "__call__", in_plain_python)
    assert answers() == compiled


def divide_twice(values, by):
    values[0] += 1
    return 1 / by, np.int32(2**30) * np.int32(4)


@pytest.mark.parametrize("by", [0.0, 1.0])
def test_arithmetic_that_python_does_otherwise_is_left_to_the_compiled_kernel(monkeypatch, by):
    monkeypatch.setattr(Kernel, "plain_seconds_left", math.inf)
    values, started = np.zeros(1), compiling.clock()
    assert Kernel(divide_twice)(values, by) == (by or math.inf, 2**32)
    assert values == [1]
    assert compiling.time.monotonic() - started > compiling.clock() - started + 1e-3


def test_a_change_to_one_provers_kernels_recompiles_only_those(tmp_path, monkeypatch):
    def digests():
        compiling._digest.cache_clear()
        return [compiling._digest(root / "provers" / name) for name in names]

    root = shutil.copytree(compiling._ROOT, tmp_path / "blocksale")
    monkeypatch.setattr(compiling, "_ROOT", root)
    names = "lattice/kernels/passes.py", "graded/kernels/forward.py", "stairs/pieces.py"
    before = digests()
    with (root / "provers/lattice/kernels/rows.py").open("a") as callee:
        callee.write("# changed\n")
    assert [old != new for old, new in zip(before, digests(), strict=True)] == [True, False, False]


def test_a_change_to_a_module_that_is_imported_whole_recompiles_its_callers(tmp_path, monkeypatch):
    def digest():
        compiling._digest.cache_clear()
        return compiling._digest(root / "continuous/step.py")

    root = shutil.copytree(compiling._ROOT, tmp_path / "blocksale")
    monkeypatch.setattr(compiling, "_ROOT", root)
    before = digest()
    with (root / "continuous/newton.py").open("a") as callee:
        callee.write("# changed\n")
    assert digest() != before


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
