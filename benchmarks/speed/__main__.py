"""The solver's time and memory: `make bench`. Run it with the machine otherwise idle."""

from functools import partial
from pathlib import Path

import click

from benchmarks.report import machine
from benchmarks.speed import comparisons, sizes
from blocksale.solver import compile_kernels

PARTS = ("nlopt", "provers", "sizes", "growth", "desk", "methods")


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
@click.option(
    "--bars",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A price file with volumes. Each desk order takes the first that is long enough.",
)
@click.option("--plot", type=click.Path(path_type=Path), help="Also draw time against N here.")
def main(parts: tuple[str, ...], bars: tuple[Path, ...], plot: Path | None) -> None:
    """Print the tables of docs/benchmarks.md: all of them, or the parts named."""
    tables = {
        "nlopt": comparisons.against_nlopt,
        "provers": comparisons.against_provers,
        "sizes": sizes.paper_sizes,
        "growth": sizes.growth,
        "desk": partial(sizes.desk_orders, bars),
        "methods": sizes.other_methods,
    }
    print(machine())
    compile_kernels()
    for part in parts or PARTS:
        print(tables[part](), flush=True)
    if plot:
        comparisons.plot(plot)


if __name__ == "__main__":
    main()
