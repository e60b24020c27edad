"""`blocksale worker`"""

import click

from worker.loading import loading


@click.command()
def worker() -> None:
    """Solve the jobs queued at BLOCKSALE_REDIS_URL."""
    with loading():
        from worker.logs import configure_logs
        from worker.pool import run_pool
        from worker.settings import StartupError, load_settings

    configure_logs()
    try:
        settings = load_settings()
        if settings.redis_url is None:
            raise StartupError(
                "Set BLOCKSALE_REDIS_URL to the gateway's Redis. "
                "With no Redis, blocksale serve starts its own workers."
            )
        run_pool(settings.redis_url, settings)
    except StartupError as error:
        raise click.ClickException(str(error)) from None
