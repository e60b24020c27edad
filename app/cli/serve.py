"""`blocksale serve`, and `blocksale repair` for its store"""

from pathlib import Path

import click
from platformdirs import user_data_path

from worker.loading import loading

_data_dir = click.option(
    "--data-dir",
    type=click.Path(path_type=Path),
    default=user_data_path("blocksale"),
    show_default=True,
    help="Where the embedded server keeps jobs.",
)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="The port to listen on; 0 takes a free one.",
)
@_data_dir
def serve(host: str, port: int, data_dir: Path) -> None:
    """Run the HTTP gateway.

    With no BLOCKSALE_REDIS_URL it also starts and supervises an embedded Valkey and the workers.
    """
    with loading():
        from app import server
        from worker.logs import configure_logs
        from worker.settings import StartupError, load_settings

    configure_logs()
    try:
        server.serve(host, port, data_dir.expanduser(), load_settings())
    except StartupError as error:
        raise click.ClickException(str(error)) from None


@click.command()
@_data_dir
def repair(data_dir: Path) -> None:
    """Mend the store of a `serve` that will not start.

    It keeps a copy, and cuts the store's file off where the damage begins.
    """
    from worker.embedded.repair import repair_store
    from worker.settings import StartupError

    try:
        for line in repair_store(data_dir.expanduser()):
            click.echo(line)
    except StartupError as error:
        raise click.ClickException(str(error)) from None
