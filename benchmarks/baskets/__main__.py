"""Baskets: `python -m benchmarks.baskets`. Run it with the machine otherwise idle."""

from functools import partial
from pathlib import Path

import click

from benchmarks.baskets import speed
from benchmarks.baskets.walk import walk_forward
from benchmarks.report import machine
from blocksale.solver import compile_kernels

TABLES = {
    "clarabel": speed.against_clarabel,
    "agreement": speed.agreement,
    "sizes": speed.sizes,
    "terms": speed.terms,
}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice([*TABLES, "solvers"]))
@click.option(
    "--history",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Five-minute bars with opening prices. Give three of one market to walk forward instead.",
)
@click.option("--start", help="When the walk's plans start, if not at the open.")
def main(parts: tuple[str, ...], history: tuple[Path, ...], start: str | None) -> None:
    """Print the baskets' tables of docs/benchmarks.md: all of them, or the parts named."""
    print(machine())
    compile_kernels()
    if history:
        print(walk_forward(history, start))
    tables = TABLES | {"solvers": partial(speed.against_clarabel, "faer")}
    for part in parts or (() if history else TABLES):
        print(tables[part](), flush=True)


if __name__ == "__main__":
    main()
