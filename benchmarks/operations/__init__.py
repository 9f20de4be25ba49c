"""The services in operation, as real processes on loopback: scaling, stopping and memory."""
