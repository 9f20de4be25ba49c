"""The former home of these names."""

from fairrota_client.model.publication import NO_DUTY, Person

__all__ = ["NO_DUTY", "Person"]
