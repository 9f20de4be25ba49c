"""Tokens and certificates, on every RPC of both real services."""

from importlib import import_module

import pytest
from grpc import StatusCode

from fairrota_client.rpc.transport import Security, open_channel
from service_kit.addresses import Address
from service_kit.security.tokens import Tokens, require_authentication
from service_kit.settings import ServerSettings, SettingsError
from tests.operations.probes import SERVING, final_code, health
from tests.operations.toy_service import TOY, ToyStub
from tests.servers import Server

TOKENS = ("old-a81f3c", "new-77d0be")
ON_EVERY_SERVER = (
    "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo",
    "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
    "/fairrota.v1.InfoService/GetInfo",
)


@pytest.fixture(scope="module", params=["pattern_service", "tasklist_service"])
def guarded(request, ours, tmp_path_factory):
    tokens = tmp_path_factory.mktemp("tokens") / "tokens"
    tokens.write_text("\r\n".join(TOKENS) + "\n\n")
    tls = ("--tls-cert", ours.cert, "--tls-key", ours.key, "--tls-client-ca", ours.ca)
    others = ("--token-file", tokens, "--health-listen", "127.0.0.1:0", "--log-level", "debug")
    with Server(request.param, *tls, *others) as server:
        (service,) = import_module(f"fairrota.v1.{request.param}_pb2").DESCRIPTOR.services_by_name.values()
        server.paths = [
            *ON_EVERY_SERVER,
            *(f"/{service.full_name}/{method.name}" for method in service.methods),
        ]
        yield server


def codes(server, **security):
    """The statuses that an empty message gets from the server's RPCs."""
    with open_channel(server.address, Security(**security)) as channel:
        calls = [channel.stream_stream(path)(iter([b""]), timeout=60) for path in server.paths]
        return {final_code(call) for call in calls}


@pytest.mark.parametrize("token", TOKENS)
def test_each_listed_token_is_let_in(guarded, ours, token):
    answers = codes(guarded, ca=ours.ca, cert=ours.cert, key=ours.key, token=token)
    assert answers == {StatusCode.OK, StatusCode.INVALID_ARGUMENT}
    assert token not in guarded.log_text()


@pytest.mark.parametrize("token", [None, "wrong-5e2b90", TOKENS[0][:-1], TOKENS[0] + "0"])
def test_a_missing_or_wrong_token_is_refused_but_for_health(guarded, ours, token):
    security = {"ca": ours.ca, "cert": ours.cert, "key": ours.key, "token": token}
    assert codes(guarded, **security) == {StatusCode.UNAUTHENTICATED}
    with open_channel(guarded.address, Security(**security)) as channel:
        assert health(channel) == SERVING
    assert not token or token not in guarded.log_text()


def test_a_missing_or_wrong_certificate_is_refused_but_on_the_health_port(guarded, ours, theirs):
    token, refused = TOKENS[0], {StatusCode.UNAVAILABLE}
    assert codes(guarded, token=token) == refused
    assert codes(guarded, token=token, ca=ours.ca) == refused
    assert codes(guarded, token=token, ca=ours.ca, cert=theirs.cert, key=theirs.key) == refused
    with open_channel(guarded.logs("serving")[0]["health_address"]) as channel:
        assert health(channel) == SERVING
        others = {final_code(channel.stream_stream(path)(iter([b""]))) for path in guarded.paths}
        assert others == {StatusCode.UNIMPLEMENTED}


def test_the_client_refuses_a_server_that_it_cannot_verify(guarded, ours, theirs):
    mine = {"cert": ours.cert, "key": ours.key, "token": TOKENS[0]}
    assert codes(guarded, ca=theirs.ca, **mine) == {StatusCode.UNAVAILABLE}
    assert codes(guarded, ca=ours.ca, server_name="another.invalid", **mine) == {StatusCode.UNAVAILABLE}


def test_tls_alone_works_across_listed_replicas(ours):
    tls = {"FAIRROTA_TLS_CERT": str(ours.cert), "FAIRROTA_TLS_KEY": str(ours.key)}
    with Server(TOY, env=tls) as one, Server(TOY, env=tls) as other:
        replicas = f"{one.address},{other.address}"
        with open_channel(replicas, Security(ca=ours.ca)) as channel:
            assert ToyStub(channel).obey("hello") == "hello"


def test_unusable_credentials_stop_the_start(ours, theirs, tmp_path):
    (tmp_path / "blank").write_text("\n")
    for words, flags in {
        "holds no token": ["--token-file", tmp_path / "blank"],
        "No such file": ["--token-file", tmp_path / "absent"],
        "needs both": ["--tls-client-ca", ours.ca],
        "not a PEM certificate": ["--tls-cert", ours.cert, "--tls-key", theirs.key],
    }.items():
        with pytest.raises(RuntimeError, match=words), Server(TOY, *flags):
            pass


def test_a_server_open_to_strangers_does_not_start():
    with pytest.raises(RuntimeError, match="--allow-unauthenticated"), Server(TOY, "--listen", "0.0.0.0:0"):
        pass


@pytest.mark.parametrize("text", ["0.0.0.0:1", "[::]:1", "192.0.2.1:1", "localhost.invalid:1"])
def test_any_authentication_or_the_flag_allows_another_address(text, ours, monkeypatch):
    monkeypatch.delenv("FAIRROTA_TOKEN", raising=False)
    address, no_tokens = Address.parse(text), Tokens(None)
    with pytest.raises(SettingsError):
        require_authentication(address, ServerSettings(tls_cert=ours.cert, tls_key=ours.key), no_tokens)
    require_authentication(address, ServerSettings(allow_unauthenticated=True), no_tokens)
    require_authentication(address, ServerSettings(tls_client_ca=ours.ca), no_tokens)
    monkeypatch.setenv("FAIRROTA_TOKEN", TOKENS[0])
    require_authentication(address, ServerSettings(), Tokens(None))


def test_the_client_keeps_a_token_off_the_open_network():
    security = Security(token=TOKENS[0])
    with pytest.raises(ValueError, match="unencrypted"):
        open_channel("192.0.2.1:50051", security)
    assert TOKENS[0] not in repr(security)
