"""The `blocksale` command. Each subcommand imports what it needs only when it runs."""

from typing import Any

import click

from app.cli import basket, evaluate, plan, review, serve, simulate, solve, worker


class _OneLineErrors(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except click.UsageError as error:  # without its context, it prints no usage text
            raise click.UsageError(error.format_message()) from None


@click.group(
    cls=_OneLineErrors,
    commands=[
        plan.plan,
        basket.basket,
        solve.solve,
        evaluate.evaluate,
        review.review,
        review.calibrate,
        simulate.simulate,
        serve.serve,
        serve.repair,
        worker.worker,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="blocksale")
def main() -> None:
    """Split a large sale or purchase over time, and prove that no other split is better.

    Start with: blocksale plan history.csv -n 500k --urgency medium
    """
