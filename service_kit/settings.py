"""Settings, declared once as dataclass fields and read from flags or FAIRROTA_* variables."""
# ruff: noqa: RUF009 (`setting` makes a dataclass field)

import argparse
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from math import isfinite
from pathlib import Path
from typing import Any, TypeVar, get_args, get_type_hints

from service_kit.errors import SettingsError as SettingsError
from service_kit.quotas import Quotas

T = TypeVar("T")

_SWITCH = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


def setting(default: T, meaning: str, *, least: float = 0) -> T:
    """A field `some_name` is set by `--some-name` or FAIRROTA_SOME_NAME; `least` bounds a number."""
    return field(default=default, metadata={"meaning": meaning, "least": least})


@dataclass(frozen=True)
class ServerSettings:
    listen: str | None = setting(None, "HOST:PORT to serve on; port 0 takes a free one")
    health_listen: str | None = setting(None, "HOST:PORT that answers health checks alone, without TLS")
    metrics_listen: str | None = setting(None, "HOST:PORT for Prometheus metrics over HTTP")
    tls_cert: Path | None = setting(None, "the server's certificate chain (PEM); turns TLS on")
    tls_key: Path | None = setting(None, "the server's private key (PEM)")
    tls_client_ca: Path | None = setting(None, "require client certificates signed by this authority (PEM)")
    token_file: Path | None = setting(None, "require one of the bearer tokens in this file: [NAME: ]TOKEN")
    allow_unauthenticated: bool = setting(False, "serve anyone, even on an address that is not loopback")
    max_streams: int = setting(128, "calls of any kind open at once", least=1)
    max_solves: int = setting(16, "computations running at once", least=1)
    max_queued: int = setting(96, "calls waiting for one of the max-solves to end; 0 refuses them instead")
    caller_solves: Quotas | None = setting(None, "the most computations at once for a caller, as payroll=2,4")
    max_message_mib: int = setting(128, "size of one request message", least=1)
    idle_seconds: float = setting(600.0, "how long a caller may neither send nor read", least=0.01)
    connection_age_seconds: float = setting(300.0, "when to ask a client to connect anew; 0 for never")
    drain_seconds: float = setting(25.0, "how long running calls may take to finish after SIGTERM")
    trace_collector: str | None = setting(None, "URL of an OpenTelemetry collector that takes OTLP by gRPC")
    log_level: str = setting("info", "debug, info, warning or error")


def add_flags(parser: argparse.ArgumentParser, settings: type[Any]) -> None:
    """Add a flag for each field of a settings class. Its FAIRROTA_* variable, if set, is its default."""
    hints = get_type_hints(settings)
    for declared in fields(settings):
        kind = _without_none(hints[declared.name])
        meaning = declared.metadata["meaning"]
        options: dict[str, Any] = {}
        if kind is bool:
            options = {"nargs": "?", "const": True, "metavar": "yes|no"}
        elif declared.default is not None:
            meaning += f" (default {declared.default})"
        parser.add_argument(
            f"--{declared.name.replace('_', '-')}",
            # argparse passes a default that is text through `type`, so a variable is checked like a flag.
            default=os.environ.get(f"FAIRROTA_{declared.name.upper()}") or declared.default,
            type=_reader(kind, declared.metadata["least"]),
            help=meaning,
            **options,
        )


def _without_none(hint: Any) -> Any:
    """The X of a hint that is `X` or `X | None`."""
    alternatives = get_args(hint)
    return alternatives[0] if alternatives else hint


def pick(settings: type[T], values: Mapping[str, Any]) -> T:
    """The instance of a settings class that parsed flags describe."""
    return settings(**{name: values[name] for name in get_type_hints(settings)})


def _reader(kind: type[Any], least: float) -> Callable[[str], Any]:
    def read(text: str) -> Any:
        if kind is bool:
            if text.lower() not in _SWITCH:
                raise argparse.ArgumentTypeError(f"{text!r} is neither yes nor no")
            return _SWITCH[text.lower()]
        try:
            value = kind(text)
        except SettingsError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        if kind in (int, float) and not (isfinite(value) and value >= least):
            raise argparse.ArgumentTypeError(f"{text} is not a number of at least {least:g}")
        return value

    read.__name__ = kind.__name__  # argparse quotes it: "invalid int value"
    return read
