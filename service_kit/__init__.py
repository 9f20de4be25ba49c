"""What both servers share: start-up, health, TLS, limits, errors, logs and metrics."""
