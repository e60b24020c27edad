import subprocess
import sys

UNCOMPILED = """
import sys
from numba.core.registry import CPUDispatcher
from blocksale.solver import compile_kernels

compile_kernels()
callers = [m for name, m in sys.modules.items() if "blocksale." in name and "kernels" not in name]
kernels = {each for m in callers for each in vars(m).values() if isinstance(each, CPUDispatcher)}
assert len(kernels) > 8
print([each.__name__ for each in kernels if len(each.signatures) != 1])
"""


def test_every_kernel_is_compiled_once_before_any_job():
    assert subprocess.check_output([sys.executable, "-c", UNCOMPILED], text=True).strip() == "[]"
