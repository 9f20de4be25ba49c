"""Prometheus metrics. Labels hold names from the contract or the operator, never any that a caller chose."""

from prometheus_client import Counter, Gauge, Histogram

CALLS = Counter("fairrota_calls", "Finished calls.", ["method", "code", "caller"])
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
SOLVES = Gauge("fairrota_solves", "The solve slots that each caller holds.", ["caller"])
BACKLOG = Gauge("fairrota_backlog", "Computations that run or wait for a slot. Scale on this.")
RELOADS = Counter("fairrota_reloads", "Attempts to load tokens or certificates again.", ["secret", "outcome"])
CERTIFICATE_EXPIRY = Gauge(
    "fairrota_certificate_expiry_timestamp_seconds", "When a TLS file in use stops being valid.", ["file"]
)
IN_USE = Gauge("fairrota_limit_in_use", "How much of a limit on things at once is taken.", ["limit"])
CAPACITY = Gauge("fairrota_limit_capacity", "The value of a limit on things at once.", ["limit"])
