"""The gRPC server: its life, its health service, and the gate that every call passes."""
