"""Logs: one JSON object a line on standard error, from structlog and from libraries alike."""

import logging
import sys
import traceback
from typing import Any

import structlog
from structlog.typing import EventDict, Processor

from service_kit.settings import SettingsError

_LEVELS = ("debug", "info", "warning", "error")


def configure_logs(service: str, level: str) -> None:
    if level.lower() not in _LEVELS:
        raise SettingsError(f"--log-level is one of {', '.join(_LEVELS)}, not {level!r}")
    common: list[Processor] = [
        structlog.contextvars.merge_contextvars,
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso"),
        lambda _logger, _method, event: {**event, "service": service},
        _describe_exception,
    ]
    render = structlog.processors.JSONRenderer()
    structlog.configure(
        processors=[*common, render],
        wrapper_class=structlog.make_filtering_bound_logger(level.upper()),
        logger_factory=structlog.WriteLoggerFactory(sys.stderr),
    )
    handler = logging.StreamHandler()
    handler.setFormatter(structlog.stdlib.ProcessorFormatter(processor=render, foreign_pre_chain=common))
    # Below warning, libraries are noisy and may quote what passes through them.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)


def _describe_exception(_logger: Any, _method: str, event: EventDict) -> EventDict:
    """Keep an exception's type and place, but not its text, which may quote a driver's name."""
    error = event.pop("exc_info", None)
    if error is True:
        error = sys.exception()
    elif isinstance(error, tuple):
        _, error, _ = error
    if isinstance(error, BaseException):
        frames = traceback.extract_tb(error.__traceback__)
        event["exception"] = type(error).__qualname__
        event["traceback"] = [f"{frame.filename}:{frame.lineno} in {frame.name}" for frame in frames]
    return event
