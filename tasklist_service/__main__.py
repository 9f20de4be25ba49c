"""Runs the task-list service: `python -m tasklist_service --listen HOST:PORT`."""

from service_kit.loading import loading

with loading():
    from service_kit.main import run
    from service_kit.service import Service
    from tasklist_service.api.hosting import DESCRIPTOR, SETTINGS, attach
    from tasklist_service.limits import LIMITS
    from tasklist_service.warm_up import warm_up

if __name__ == "__main__":
    run(Service("tasklist_service", DESCRIPTOR, 50052, attach, warm_up, SETTINGS, LIMITS))
