from tests.publishing.conftest import service

__all__ = ["service"]
