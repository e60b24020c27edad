"""The README's `plan`, from a new process to its answer, beside another release's.

`python -m benchmarks.first_plan OTHER`, where OTHER is the `blocksale` command of that release.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click

from benchmarks.report import duration, machine, table

HISTORY = Path(__file__).parents[1] / "examples" / "history.csv"
PLAN = ["plan", str(HISTORY), "-n", "500k", "--urgency", "medium"]
OURS = Path(sys.executable).with_name("blocksale")


def seconds(command: Path, folder: str, numba_cache: str) -> float:
    """Each release imports its own code, and keeps its bytecode as an installed one does."""
    ignored = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    env = {name: each for name, each in os.environ.items() if name not in ignored}
    env |= {"PYTHONPYCACHEPREFIX": folder, "NUMBA_CACHE_DIR": f"{folder}/{numba_cache}"}
    started = time.perf_counter()
    run = subprocess.run([command, *PLAN], cwd=folder, env=env, capture_output=True, check=True)
    elapsed = time.perf_counter() - started
    if b", proved optimal" not in run.stdout:
        raise click.ClickException(f"{command} gave no proved plan")
    return elapsed


@click.command()
@click.argument("other", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--runs", default=9, help="How often each is timed, in turns.")
def main(other: Path, runs: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        turns = [
            (
                seconds(other.absolute(), folder, "theirs"),
                seconds(OURS, folder, "ours"),
                seconds(OURS, folder, f"empty-{turn}"),
            )
            for turn in range(1 + runs)
        ]
    theirs, warm, cold = map(statistics.median, zip(*turns[1:], strict=True))  # the first warms up
    rows = [
        ("The other release, warm", duration(theirs), "1", ""),
        ("This one, warm", duration(warm), f"{warm / theirs:.2f}", "at most 0.6"),
        (
            "This one, with an empty Numba cache",
            duration(cold),
            f"{cold / theirs:.2f}",
            "at most 2",
        ),
    ]
    print(machine())
    print(
        table(f"The README's plan, as the median of {runs}", ("", "Time", "Ratio", "Target"), rows)
    )


if __name__ == "__main__":
    main()
