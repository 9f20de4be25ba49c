"""Handing a roster out: dated files for a period, and lists awarded by seniority."""

from fairrota_client.publishing.folder import save_publication
from fairrota_client.publishing.publication import Person, Publication

__all__ = ["Person", "Publication", "save_publication"]
