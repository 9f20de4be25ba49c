"""`python -m tasklist_service --listen HOST:PORT`."""

from service_kit.loading import loading

with loading():
    from fairrota.v1.tasklist_service_pb2 import DESCRIPTOR
    from fairrota.v1.tasklist_service_pb2_grpc import add_TaskListServiceServicer_to_server
    from service_kit.main import run
    from service_kit.service import Host, Service
    from tasklist_service.api.servicer import TaskListServicer
    from tasklist_service.warm_up import warm_up
    from tasklist_service.workers.settings import WorkerSettings, open_workers


def attach(host: Host) -> None:
    workers = host.resources.enter_context(open_workers(host.settings(WorkerSettings)))
    add_TaskListServiceServicer_to_server(TaskListServicer(host.calls, workers), host.server)


if __name__ == "__main__":
    descriptor = DESCRIPTOR.services_by_name["TaskListService"]
    run(Service("tasklist_service", descriptor, 50052, attach, warm_up, settings=(WorkerSettings,)))
