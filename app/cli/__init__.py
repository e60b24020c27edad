"""The `blocksale` command. Each subcommand imports what it needs only when it runs."""

import click

from app.cli.serve import serve
from app.cli.worker import worker


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="blocksale")
def main() -> None:
    """Split a block sale over time, and prove that no other split earns more."""


main.add_command(serve)
main.add_command(worker)
