"""Protobuf messages to the model, and results back."""
