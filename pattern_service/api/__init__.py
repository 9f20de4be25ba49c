"""The servicer and all conversion of messages. Nothing else in the service knows protobuf or gRPC."""
