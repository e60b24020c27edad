"""Celery, set up to carry job ids and nothing else: the record in Redis holds all state."""

import ssl
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import quote

from celery import Celery
from kombu import Queue
from redis.connection import SSLConnection, parse_url

from worker.jobs.lanes import Lane
from worker.jobs.message import TASK_NAME, queue_of


def celery_app(redis_url: str, lanes: Iterable[Lane], run_job: Callable[[str], None]) -> Celery:
    app = Celery("blocksale", fixups=[])
    app.conf.update(
        **broker_settings(redis_url),
        broker_transport_options={
            "ack_emulation": False,  # the reconciler resends lost messages, and far sooner
            "priority_steps": [0],
            "socket_timeout": 5,
            "socket_connect_timeout": 5,
            "health_check_interval": 5,
        },
        # Celery's reconnection backs off to 30 s. Exiting is quicker: the pool forks a new solver.
        broker_connection_retry=False,
        broker_connection_retry_on_startup=False,
        accept_content=["json"],
        task_queues=[Queue(queue_of(lane), no_declare=True) for lane in lanes],
        task_ignore_result=True,
        worker_enable_remote_control=False,
    )

    @app.task(name=TASK_NAME)
    def solve(job_id: str) -> None:
        run_job(job_id)

    return app


def broker_settings(redis_url: str) -> dict[str, Any]:
    """Respell a redis-py URL for kombu, which differs on sockets, `?db=` and checking TLS."""
    parts = parse_url(redis_url)  # type: ignore[no-untyped-call]
    user, password = (quote(parts.get(name, ""), safe="") for name in ("username", "password"))
    login = f"{user}:{password}@" if user or password else ""
    db = parts.get("db", 0)
    if "path" in parts:
        return {"broker_url": f"redis+socket://{login}{quote(parts['path'])}?virtual_host={db}"}

    host = parts.get("host", "localhost")
    address = f"[{host}]" if ":" in host else host
    settings: dict[str, Any] = {
        "broker_url": f"redis://{login}{address}:{parts.get('port', 6379)}/{db}"
    }
    if parts.get("connection_class") is SSLConnection:
        given = {name: value for name, value in parts.items() if name.startswith("ssl_")}
        settings["broker_use_ssl"] = {"ssl_cert_reqs": ssl.CERT_REQUIRED, **given}
    return settings
