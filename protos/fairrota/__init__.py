"""The gRPC contract of fairrota; the messages and stubs are in `fairrota.v1`."""
