"""Prometheus metrics. Labels hold only names from the contract, never anything a caller chose."""

from prometheus_client import Counter, Gauge, Histogram

CALLS = Counter("fairrota_calls", "Finished calls.", ["method", "code"])
CALL_SECONDS = Histogram(
    "fairrota_call_seconds",
    "How long calls lasted.",
    ["method"],
    buckets=(0.005, 0.02, 0.1, 0.5, 2, 10, 30, 60, 300, 1800),
)
QUEUE_SECONDS = Histogram(
    "fairrota_queue_seconds",
    "How long the calls that had to queue for a solve slot stayed in the queue.",
    buckets=(0.1, 0.5, 2, 10, 30, 60, 300, 1800),
)
RELOADS = Counter("fairrota_reloads", "Attempts to load tokens or certificates again.", ["secret", "outcome"])
CERTIFICATE_EXPIRY = Gauge(
    "fairrota_certificate_expiry_timestamp_seconds", "When a TLS file in use stops being valid.", ["file"]
)
IN_USE = Gauge("fairrota_limit_in_use", "How much of a limit on things at once is taken.", ["limit"])
CAPACITY = Gauge("fairrota_limit_capacity", "The value of a limit on things at once.", ["limit"])
