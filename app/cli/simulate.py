"""`blocksale simulate`"""

from typing import Any

import click

from app.cli.request_file import refusing_in_one_line
from app.cli.values import RATIO
from blocksale import simulate_prices


@click.command(context_settings={"show_default": True})
@click.option("--steps", default=1000, help="How many prices to print.")
@click.option("--mu", type=RATIO, default=0.0, help="The drift over the whole path.")
@click.option("--sigma", type=RATIO, default=0.25, help="The volatility over the whole path.")
@click.option("--seed", default=0, help="The same seed gives the same path.")
@click.option("--start-price", default=100.0, help="The price before the first step.")
@click.option("--paths", default=10, help="How many paths are averaged.")
def simulate(**settings: Any) -> None:
    """Print a simulated price path, one price a line.

    As in the paper, it is geometric Brownian motion, averaged over several paths and thinned from
    1,000 points.
    """
    with refusing_in_one_line():
        prices = simulate_prices(**settings)
    click.echo("\n".join(map(repr, prices)))
