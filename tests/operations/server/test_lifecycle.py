"""Starting, draining and ending: no call is cut needlessly and no process is left behind."""

import os
import re
import signal
import subprocess
import sys

import psutil
import pytest
from grpc import StatusCode
from grpc_health.v1 import health_pb2, health_pb2_grpc

from fairrota_client.rpc.transport import ServiceStartError, local_service, open_channel
from tests.operations.probes import SERVING, conversation, detail, failure, health, wait_until
from tests.operations.toy_service import TOY, ToyStub
from tests.servers import ROOT, Server, clean_environment


def working(toy, seconds):
    """A call that the server has certainly begun."""
    call = toy.converse(iter(["hello", f"work {seconds}"]))
    next(call)
    return call


def test_sigterm_lets_work_finish_and_sends_idle_callers_away():
    with Server(TOY, "--drain-seconds", 1000) as server:
        toy = ToyStub(server.channel)
        watch = health_pb2_grpc.HealthStub(server.channel).Watch(health_pb2.HealthCheckRequest())
        assert next(watch).status == SERVING
        with conversation(toy.converse, "hello") as (idle, _):
            next(idle)
            busy = working(toy, 1)
            server.process.terminate()
            wait_until(lambda: server.logs("draining"))
            assert server.terminate() == 0  # supervisors often signal twice
            error = failure(next, idle)
        assert (error.code(), detail(error).reason) == (StatusCode.UNAVAILABLE, "SHUTTING_DOWN")
        assert list(busy) == ["work 1"]
        assert next(watch).status == health_pb2.HealthCheckResponse.NOT_SERVING
        assert server.logs()[-1]["event"] == "stopped"


def test_sigterm_is_heard_whichever_thread_receives_it():
    with Server(TOY) as server:
        assert ToyStub(server.channel).obey("hello") == "hello"
        # Linux hands a signal that is sent to a thread's id to that thread.
        os.kill(psutil.Process(server.pid).threads()[-1].id, signal.SIGTERM)
        assert server.process.wait(60) == 0


def test_work_that_outlasts_the_drain_is_told_to_go_elsewhere():
    with Server(TOY, "--drain-seconds", 0.2) as server:
        busy = working(ToyStub(server.channel), 1000)
        assert server.terminate() == 0
        assert failure(list, busy).code() is StatusCode.UNAVAILABLE


def test_the_container_probe_follows_the_health_port():
    with Server(TOY, "--health-listen", "127.0.0.1:0") as server:
        environment = clean_environment(
            {"FAIRROTA_HEALTH_LISTEN": server.logs("serving")[0]["health_address"]}
        )
        probe = [sys.executable, "-m", "service_kit.probe"]
        assert subprocess.run(probe, env=environment).returncode == 0
        busy = working(ToyStub(server.channel), 1000)
        server.process.terminate()
        wait_until(lambda: server.logs("draining"))
        assert subprocess.run(probe, env=environment).returncode == 1
        busy.cancel()


def test_a_port_in_use_is_refused():
    with (
        Server(TOY) as first,
        pytest.raises(RuntimeError, match="it is in use"),
        Server(TOY, "--listen", first.address),
    ):
        pass


@pytest.mark.parametrize(
    ("flags", "env", "words"),
    [
        (["--listen", "50051"], {}, "is not HOST:PORT"),
        (["--idle-seconds", "nan"], {}, "--idle-seconds: nan is not a number"),
        ([], {"FAIRROTA_MAX_SOLVES": "0"}, "--max-solves: 0 is not a number of at least 1"),
        ([], {"FAIRROTA_ALLOW_UNAUTHENTICATED": "maybe"}, "neither yes nor no"),
    ],
)
def test_a_bad_setting_is_named(flags, env, words):
    with pytest.raises(RuntimeError, match=words), Server(TOY, *flags, env=env):
        pass


def test_calls_go_round_the_replicas_and_past_a_dead_one():
    with Server(TOY) as one, Server(TOY) as other, open_channel(f"{one.address}, {other.address}") as channel:
        toy = ToyStub(channel)
        wait_until(lambda: toy.obey("hello") and one.logs("call finished") and other.logs("call finished"))
        one.terminate()
        assert [toy.obey("hello") for _ in range(10)] == ["hello"] * 10


def test_a_local_service_is_private_and_ends_with_its_block(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("FAIRROTA_TLS_CERT", "meant-for-the-client.pem")
    before = set(psutil.Process().children())
    with local_service(TOY) as service:
        assert ToyStub(service.channel()).obey("hello") == "hello"
        (process,) = set(psutil.Process().children()) - before
        (listener,) = (link.laddr for link in process.net_connections() if link.status == "LISTEN")
        assert listener.ip.endswith("127.0.0.1")
        with open_channel(f"127.0.0.1:{listener.port}") as stranger:
            assert health(stranger) == SERVING
            assert failure(ToyStub(stranger).obey, "hello").code() is StatusCode.UNAUTHENTICATED
    assert not process.is_running()


def test_a_local_service_that_cannot_start_says_why():
    with (
        local_service("no_such_service") as service,
        pytest.raises(ServiceStartError, match="No module named"),
    ):
        service.channel()


COMMAND = f"""
import signal, time
from fairrota_client.rpc.transport import local_service
from {TOY} import ToyStub

with local_service("{TOY}") as service:
    toy = ToyStub(service.channel())
    signal.signal(signal.SIGINT, lambda *_: (time.sleep(0.3), print(toy.obey("still here"), flush=True)))
    print("ready", flush=True)
    while True:
        time.sleep(0.05)
"""


def test_a_local_service_survives_ctrl_c_but_not_its_commands_death():
    environment = clean_environment({"PYTHONPATH": str(ROOT)})
    with subprocess.Popen(
        [sys.executable, "-c", COMMAND], stdout=subprocess.PIPE, text=True, env=environment, process_group=0
    ) as command:
        try:
            assert command.stdout.readline() == "ready\n"
            (service,) = psutil.Process(command.pid).children()
            os.killpg(command.pid, signal.SIGINT)
            assert command.stdout.readline() == "still here\n"
        finally:
            command.kill()
    wait_until(lambda: has_ended(service))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_the_manual_has_every_flag():
    usage = subprocess.check_output([sys.executable, "-m", "tasklist_service", "--help"], text=True)
    flags = set(re.findall(r"^  (--[\w-]+)", usage, re.M))
    rows = re.findall(r"^\| (`--.*?) \|", (ROOT / "docs/operations.md").read_text(), re.M)
    assert flags == set(re.findall(r"--[\w-]+", " ".join(rows)))
