"""The `blocksale` command, and `python -m blocksale`.

The command is made of the packages `app` and `worker`. Users have packages of those names too, so
a wheel keeps ours in `_programs`, and only the command's own processes have that on their path.
"""

import gc
import os
import sys
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_IN_A_WHEEL = _PACKAGE / "_programs"


def main() -> None:
    programs = str(_IN_A_WHEEL if _IN_A_WHEEL.is_dir() else _PACKAGE.parent)
    sys.path.insert(0, programs)
    inherited = filter(None, [os.environ.get("PYTHONPATH")])
    os.environ["PYTHONPATH"] = os.pathsep.join([programs, *inherited])  # for the worker of `serve`

    # Imports make much that lasts and little garbage, so collecting it would only slow the start.
    gc.disable()
    from app import cli

    gc.freeze()
    gc.enable()
    cli.main(prog_name="blocksale")


if __name__ == "__main__":
    main()
