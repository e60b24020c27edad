"""One JSON object a line on standard error, or plain text on a terminal."""

import logging
import sys
import time
import traceback

import structlog
from structlog.typing import EventDict, Processor, WrappedLogger

log: structlog.typing.FilteringBoundLogger = structlog.get_logger()

_QUIET_SECONDS = 10
_quiet_until: dict[tuple[str, str], float] = {}


def log_rarely(event: str, cause: str, **fields: object) -> None:
    """Warn of what may happen a thousand times a second: one line for each cause in a while."""
    if time.monotonic() >= _quiet_until.get((event, cause), 0):
        _quiet_until[event, cause] = time.monotonic() + _QUIET_SECONDS
        log.warning(event, cause=cause, **fields)


def configure_logs() -> None:
    render: Processor = (
        structlog.dev.ConsoleRenderer()
        if sys.stderr.isatty()
        else structlog.processors.JSONRenderer()
    )
    steps: list[Processor] = [
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso"),
        _exception_without_message,
    ]
    structlog.configure(
        processors=[*steps, render],
        wrapper_class=structlog.make_filtering_bound_logger(logging.INFO),
        logger_factory=structlog.WriteLoggerFactory(sys.stderr),
        cache_logger_on_first_use=True,
    )
    libraries = logging.StreamHandler()
    libraries.setFormatter(
        structlog.stdlib.ProcessorFormatter(processor=render, foreign_pre_chain=steps)
    )
    logging.basicConfig(handlers=[libraries], level=logging.WARNING, force=True)
    logging.captureWarnings(True)


def _exception_without_message(_: WrappedLogger, __: str, event: EventDict) -> EventDict:
    """Say what was raised and where. The message is left out: it may quote a price."""
    raised = event.pop("exc_info", None)
    error = raised[1] if isinstance(raised, tuple) else raised
    if isinstance(error, BaseException):
        frames = "".join(traceback.format_tb(error.__traceback__))
        event["exception"] = frames + type(error).__name__
    return event
