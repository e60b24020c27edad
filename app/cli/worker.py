"""`blocksale worker`"""

import click


@click.command()
def worker() -> None:
    """Solve the jobs queued at BLOCKSALE_REDIS_URL."""
    from worker.logs import configure_logs
    from worker.pool import run_pool
    from worker.settings import StartupError, load_settings

    try:
        settings = load_settings()
    except StartupError as error:
        raise click.ClickException(str(error)) from None
    if settings.redis_url is None:
        raise click.ClickException(
            "Set BLOCKSALE_REDIS_URL to the gateway's Redis. "
            "With no Redis, blocksale serve starts its own workers."
        )
    configure_logs()
    run_pool(settings.redis_url, settings)
