"""How the servicer joins a server."""

from fairrota.v1 import tasklist_service_pb2
from fairrota.v1.tasklist_service_pb2_grpc import add_TaskListServiceServicer_to_server
from service_kit.service import Host
from tasklist_service.api.pattern_link import PatternSettings, pattern_link
from tasklist_service.api.servicer import TaskListServicer
from tasklist_service.workers.settings import WorkerSettings, open_workers

DESCRIPTOR = tasklist_service_pb2.DESCRIPTOR.services_by_name["TaskListService"]
SETTINGS = (WorkerSettings, PatternSettings)


def attach(host: Host) -> None:
    """Opens the workers for as long as the server runs, and adds a servicer that searches on them."""
    patterns = pattern_link(host.settings(PatternSettings))
    workers = host.resources.enter_context(open_workers(host.settings(WorkerSettings)))
    add_TaskListServiceServicer_to_server(TaskListServicer(host.calls, workers, patterns), host.server)
