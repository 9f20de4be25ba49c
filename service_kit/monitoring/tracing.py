"""A span for each call, in the caller's OpenTelemetry trace. Only the `tracing` extra can import this.

OpenTelemetry's own gRPC interceptor would export the text of errors, which may quote a driver's name.
"""

from collections.abc import Callable, Mapping

import grpc
import structlog
from opentelemetry import trace
from opentelemetry.exporter.otlp.proto.grpc.trace_exporter import OTLPSpanExporter
from opentelemetry.sdk.resources import OTELResourceDetector, Resource
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor
from opentelemetry.trace.propagation.tracecontext import TraceContextTextMapPropagator

from service_kit.calls.call import Call

_Code = grpc.StatusCode
# The statuses that OpenTelemetry's conventions count against a server.
_FAULTS = (
    _Code.UNKNOWN,
    _Code.DEADLINE_EXCEEDED,
    _Code.UNIMPLEMENTED,
    _Code.INTERNAL,
    _Code.UNAVAILABLE,
    _Code.DATA_LOSS,
)
# A collector that is down may delay the exit by about twice this.
_EXPORT_SECONDS = 2


class Tracing:
    """Sends spans to an OTLP collector from a thread of its own, so that no call waits for it."""

    def __init__(self, service: str, collector: str) -> None:
        resource = Resource.create({"service.name": service}).merge(OTELResourceDetector().detect())
        self._provider = TracerProvider(resource=resource, shutdown_on_exit=False)
        exporter = OTLPSpanExporter(collector, timeout=_EXPORT_SECONDS)
        self._provider.add_span_processor(BatchSpanProcessor(exporter))
        self._tracer = self._provider.get_tracer("fairrota")
        self._propagator = TraceContextTextMapPropagator()

    def begin(self, path: str, headers: Mapping[str, str], call: Call) -> Callable[[grpc.StatusCode], None]:
        """Start the call's span, and give the function that ends it with the call's status."""
        _, service, method = path.split("/")
        span = self._tracer.start_span(
            f"{service}/{method}",
            self._propagator.extract(headers),
            trace.SpanKind.SERVER,
            {"rpc.system": "grpc", "rpc.service": service, "rpc.method": method},
        )
        self._propagator.inject(call.trace_headers, trace.set_span_in_context(span))
        structlog.contextvars.bind_contextvars(
            trace_id=trace.format_trace_id(span.get_span_context().trace_id)
        )

        def end(code: grpc.StatusCode) -> None:
            span.set_attribute("rpc.grpc.status_code", code.value[0])
            span.set_attribute("fairrota.request_id", call.request_id)
            span.set_attribute("fairrota.caller", call.caller)
            if code in _FAULTS:
                span.set_status(trace.StatusCode.ERROR)
            span.end()

        return end

    def close(self) -> None:
        """Send the spans that are left."""
        self._provider.shutdown()
