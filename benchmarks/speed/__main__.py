"""The solver's time and memory: `make bench`. Run it with the machine otherwise idle."""

from functools import partial
from pathlib import Path

import click

from benchmarks.report import machine
from benchmarks.speed import census, comparisons, convex, measure, sizes
from blocksale.solver import compile_kernels

TABLES = {
    "clarabel": convex.against_clarabel,
    "slippage": convex.against_slippage,
    "linear": sizes.growth_by_the_square_root_law,
    "fees": sizes.lots_and_fees,
    "census": census.census,
    "transient": sizes.large_blocks,
    "transient-clarabel": convex.with_transient_impact,
    "transient-census": census.census_of_large_blocks,
    "nlopt": comparisons.against_nlopt,
    "provers": comparisons.against_provers,
    "sizes": sizes.paper_sizes,
    "growth": sizes.growth,
    "methods": sizes.other_methods,
    "compile": measure.first_start,
}
PARTS = (*TABLES, "desk")
_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option(
    "--bars",
    multiple=True,
    type=_FILE,
    help="A price file with volumes. Each desk order takes the first that is long enough.",
)
@click.option("--plot", type=click.Path(path_type=Path), help="Also draw time against N here.")
@click.option("--request", multiple=True, type=_FILE, help="A JSON request of your own to time.")
def main(
    parts: tuple[str, ...], bars: tuple[Path, ...], plot: Path | None, request: tuple[Path, ...]
) -> None:
    """Print the tables of docs/benchmarks.md: all of them, or the parts named."""
    tables = TABLES | {"desk": partial(sizes.desk_orders, bars)}
    print(machine())
    compile_kernels()
    if request:
        print(sizes.own_requests(request))
    for part in parts or (() if request else PARTS):
        print(tables[part](), flush=True)
    if plot:
        comparisons.plot(plot)


if __name__ == "__main__":
    main()
