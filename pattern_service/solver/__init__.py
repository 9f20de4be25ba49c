"""The searches. They know the model and the network, and nothing of protobuf or gRPC."""
