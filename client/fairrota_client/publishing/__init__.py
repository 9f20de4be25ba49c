"""Handing a roster out: dated files for a period, and lists awarded by seniority."""

from fairrota_client.inputs.people.absences import read_absences
from fairrota_client.inputs.people.person import Person
from fairrota_client.model.publication import Publication
from fairrota_client.record.folder import load_publication, load_schedule, save_publication
from fairrota_client.record.saved_publication import SavedPublication

__all__ = [
    "Person",
    "Publication",
    "SavedPublication",
    "load_publication",
    "load_schedule",
    "read_absences",
    "save_publication",
]
