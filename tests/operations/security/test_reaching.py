"""The client's side of a connection: whom it trusts, why a handshake failed, and replicas that move."""

import shutil
import socket
import struct
import threading
from contextlib import closing, contextmanager
from socketserver import UDPServer

import pytest

from fairrota_client.errors import BadInput, ServiceError
from fairrota_client.rpc.calls import Endpoint
from fairrota_client.rpc.transport import Security, channels
from fairrota_client.rpc.transport.handshakes import explain_handshake
from tests.operations.certificates import Authority
from tests.operations.toy_service import TOY, ToyStub
from tests.servers import Server


def greet(address, patience=0, **security):
    with closing(Endpoint("pattern_service", address, Security(**security), patience)) as endpoint:
        return endpoint.call(lambda channel: ToyStub(channel).obey("hello", timeout=60))


def complaint(server, **security):
    with pytest.raises(ServiceError, match="cannot be reached") as raised:
        greet(server.address, **security)
    return str(raised.value)


@pytest.fixture(scope="module")
def mutual(ours):
    with Server(TOY, "--tls-cert", ours.cert, "--tls-key", ours.key, "--tls-client-ca", ours.ca) as server:
        yield server


@pytest.fixture(scope="module")
def plain():
    with Server(TOY) as server:
        yield server


def test_each_failed_handshake_names_its_remedy(mutual, plain, ours, theirs):
    mine = {"cert": ours.cert, "key": ours.key}
    assert "does not use TLS" in complaint(plain, ca=ours.ca)
    assert "wants TLS" in complaint(mutual)
    assert "with --tls-ca" in complaint(mutual, ca=theirs.ca, **mine)
    assert "--tls-server-name" in complaint(mutual, ca=ours.ca, server_name="another.invalid", **mine)
    assert "wants your certificate" in complaint(mutual, ca=ours.ca)
    assert "not accept your certificate" in complaint(mutual, ca=ours.ca, cert=theirs.cert, key=theirs.key)
    assert "is the key of --tls-cert" in complaint(mutual, ca=ours.ca, cert=ours.cert, key=theirs.key)


@pytest.mark.parametrize(("days", "words"), [((-2, -1), "renew it"), ((1, 2), "this machine's clock")])
def test_a_certificate_out_of_its_dates_is_explained(tmp_path, days, words):
    stale = Authority(tmp_path)
    stale.issue(days)
    with Server(TOY, "--tls-cert", stale.cert, "--tls-key", stale.key) as server:
        assert words in complaint(server, ca=stale.ca)


def test_a_server_that_is_down_or_dies_is_not_blamed_on_tls():
    assert explain_handshake("Socket closed", Security()) is None
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(ServiceError, match="refused") as raised:
            greet(f"127.0.0.1:{deaf.getsockname()[1]}", tls=True)
    assert "--tls" not in str(raised.value)


def test_tls_trusts_the_systems_file_and_folder_and_nothing_else(mutual, ours, theirs, tmp_path, monkeypatch):
    mine = {"tls": True, "cert": ours.cert, "key": ours.key}
    monkeypatch.delenv("GRPC_DEFAULT_SSL_ROOTS_FILE_PATH", raising=False)
    monkeypatch.setenv("SSL_CERT_DIR", str(tmp_path))
    monkeypatch.setenv("SSL_CERT_FILE", str(ours.ca))
    assert greet(mutual.address, **mine) == "hello"
    assert "with --tls-ca" in complaint(mutual, ca=theirs.ca, **mine)

    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "absent"))
    with pytest.raises(BadInput, match="SSL_CERT_FILE"):
        greet(mutual.address, **mine)

    monkeypatch.setenv("SSL_CERT_FILE", str(theirs.ca))
    shutil.copy(ours.ca, tmp_path / "withdrawn.pem")
    (tmp_path / "0badf00d.0").symlink_to("absent")
    assert "with --tls-ca" in complaint(mutual, **mine)
    (tmp_path / "5ed36f99.0").symlink_to("withdrawn.pem")
    assert greet(mutual.address, **mine) == "hello"


@contextmanager
def name_server(first, later):
    """Answers the first question for an IPv4 address with `first`, and the others with `later`."""
    answers = [first]

    def answer(request, caller, _server):
        query, line = request
        question = query[12 : query.index(0, 12) + 5]
        record = b""
        if question.endswith(b"\0\1\0\1"):
            record = struct.pack("!HHHIH", 0xC00C, 1, 1, 0, 4) + socket.inet_aton(
                answers.pop() if answers else later
            )
        line.sendto(query[:2] + struct.pack("!5H", 0x8180, 1, bool(record), 0, 0) + question + record, caller)

    with UDPServer(("127.0.0.1", 0), answer) as server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield f"127.0.0.1:{server.server_address[1]}"
        finally:
            server.shutdown()


@pytest.mark.parametrize("old_address", ["refuses", "is silent"])
def test_a_name_that_moves_is_followed_within_the_default_patience(plain, monkeypatch, old_address):
    port = int(plain.address.rpartition(":")[2])
    with socket.socket() as old, name_server("127.0.0.2", "127.0.0.1") as resolver:
        old.bind(("127.0.0.2", port))
        if old_address == "is silent":
            old.listen()
        monkeypatch.setattr(channels, "_target", lambda _: f"dns://{resolver}/rota.test.:{port}")
        assert greet(plain.address, patience=10) == "hello"


def test_listed_names_that_move_are_looked_up_again(plain, monkeypatch):
    with socket.socket() as old:
        old.bind(("127.0.0.1", 0))
        places = [f"127.0.0.1:{old.getsockname()[1]}"]
        monkeypatch.setattr(
            channels, "_resolve", lambda _host, _port, family: places * (family == socket.AF_INET)
        )

        def call(channel):
            places[:] = [plain.address]
            return ToyStub(channel).obey("hello", timeout=60)

        with closing(Endpoint("pattern_service", "localhost:1,localhost:2", None, 10)) as endpoint:
            assert endpoint.call(call) == "hello"
