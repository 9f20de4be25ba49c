"""What a service tells the kit about itself, and what the kit gives it in return."""

from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any, TypeVar

import grpc
from google.protobuf.descriptor import ServiceDescriptor

from service_kit.calls import Calls
from service_kit.settings import pick

T = TypeVar("T")


@dataclass(frozen=True)
class Host:
    """The server that a service attaches its servicer to. `resources` is closed after the last call."""

    server: grpc.Server
    calls: Calls
    resources: ExitStack
    _values: Mapping[str, Any]

    def settings(self, kind: type[T]) -> T:
        """The values of one of the classes in `Service.settings`."""
        return pick(kind, self._values)


@dataclass(frozen=True)
class Service:
    name: str
    """The module that `python -m` runs."""
    descriptor: ServiceDescriptor
    port: int
    """Where it listens, on loopback, unless told otherwise."""
    attach: Callable[[Host], None]
    warm_up: Callable[[], object]
    """Compiles or loads the kernels. Health says SERVING only afterwards."""
    settings: tuple[type[Any], ...] = ()
    """Dataclasses of `setting` fields, beside those that every server has."""
    limits: Mapping[str, int] = field(default_factory=dict)
    """The largest requests that it takes, for callers who ask."""
