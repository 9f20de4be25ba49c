"""The servicer, and all conversion between protobuf messages and the service's own data."""
