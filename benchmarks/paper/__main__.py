"""The experiments of Nizard, Dupin and Quadri's paper: `make paper`."""

import click
from tqdm import tqdm

from benchmarks.paper.experiments import Reproduction
from benchmarks.report import machine
from blocksale.solver import compile_kernels
from tests.published import TOLERANCE


@click.command()
@click.option("--quick", is_flag=True, help="Leave out the largest sizes.")
def main(quick: bool) -> None:
    """Print the paper's tables as Markdown, and fail if a published figure is not met."""
    compile_kernels()
    reproduction = Reproduction(quick)
    for task in tqdm(reproduction.tasks, "Experiments", unit="request", disable=None):
        task()

    print(machine())
    print("\nThe paper's figures are in brackets. Simulated ones are means over its nine settings.")
    print("It gives no seeds, so those can only be compared in kind.")
    print(*reproduction.tables(), sep="\n")
    cells, misses = list(reproduction.cells()), reproduction.misses()
    worst = max(abs(ours - published) for _, ours, published in cells)
    print(f"\n{len(cells) - len(misses)} of {len(cells)} published figures are met", end=" ")
    print(f"to {TOLERANCE} points. The largest difference is {worst:.4f}.")
    if misses:
        raise click.ClickException(f"Not met: {', '.join(misses)}")


if __name__ == "__main__":
    main()
