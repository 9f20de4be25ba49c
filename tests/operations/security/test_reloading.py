"""Tokens and certificates change under a running server, and it warns before a certificate ends."""

import os
import shutil
import signal
import time
from datetime import UTC, datetime, timedelta

import pytest
from grpc import StatusCode

from fairrota_client.rpc.transport import Security, open_channel
from service_kit.security.certificates import Validity
from service_kit.security.reloading import Secret
from tests.operations.certificates import Authority
from tests.operations.probes import conversation, metric, wait_until
from tests.operations.toy_service import TOY, ToyStub
from tests.servers import Server

METRICS = ("--metrics-listen", "127.0.0.1:0")
REFUSED = "reload refused: keeping the old"


def code(server, **security):
    with open_channel(server.address, Security(**security)) as channel:
        return ToyStub(channel).obey.future("hello", timeout=60).code()


def after_hangup(server, event):
    before = len(server.logs(event))
    server.process.send_signal(signal.SIGHUP)
    return wait_until(lambda: server.logs(event)[before:], seconds=30)[0]


def test_a_changed_token_file_takes_over_and_cuts_no_call(tmp_path):
    link = tmp_path / "tokens"
    for name in ("old", "new"):
        (tmp_path / name).write_text(f"{name}-41c9\n")
        (tmp_path / f"to-{name}").symlink_to(name)
    (tmp_path / "to-old").replace(link)
    with (
        Server(TOY, "--token-file", link) as server,
        open_channel(server.address, Security(token="old-41c9")) as channel,
        conversation(ToyStub(channel).converse, "before") as (call, send),
    ):
        assert (next(call), code(server, token="new-41c9")) == ("before", StatusCode.UNAUTHENTICATED)
        (tmp_path / "to-new").replace(link)
        wait_until(lambda: server.logs("reloaded"), seconds=30)
        assert code(server, token="new-41c9") is StatusCode.OK
        assert ToyStub(channel).obey.future("again").code() is StatusCode.UNAUTHENTICATED
        send("after")
        assert next(call) == "after"
        assert "41c9" not in server.log_text()


def test_a_bad_token_file_neither_locks_out_nor_opens_up(tmp_path):
    file = tmp_path / "tokens"
    file.write_text("old-41c9")
    with Server(TOY, "--token-file", file, *METRICS) as server:
        for spoil, why in (
            (lambda: file.write_text(" \n"), "holds no token"),
            (lambda: file.write_text("new", "utf-16"), "not UTF-8"),
            (lambda: file.write_text("new", "utf-16-le"), "not UTF-8"),
            (file.unlink, "No such file"),
        ):
            spoil()
            assert why in after_hangup(server, REFUSED)["error"]
            assert (code(server, token="old-41c9"), code(server)) == (
                StatusCode.OK,
                StatusCode.UNAUTHENTICATED,
            )
        assert metric(server, "fairrota_reloads_total", secret="tokens", outcome="refused") >= 4
        file.write_text("new-41c9")
        after_hangup(server, "reloaded")
        assert code(server, token="new-41c9") is StatusCode.OK


def test_a_file_that_is_still_being_written_is_not_loaded(tmp_path):
    file, loaded = tmp_path / "tokens", []
    file.write_text("old")
    secret = Secret("tokens", [file], lambda: loaded.append(file.read_text()))
    for content in ("old", "n", "ne", "new", "new", "new"):
        file.write_text(content)
        secret.look(asked=False)
    assert loaded == ["new"]


def test_a_pipe_is_never_read_again(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    Secret("tokens", [tmp_path / "pipe"], pytest.fail).look(asked=True)


def test_a_hangup_with_nothing_to_reload_ends_nothing():
    with Server(TOY) as server:
        server.process.send_signal(signal.SIGHUP)
        assert code(server) is StatusCode.OK
        assert server.terminate() == 0


def test_new_certificates_serve_new_connections_and_bad_ones_never_do(tmp_path, ours, theirs):
    live = Authority(tmp_path)
    files = ("--tls-cert", live.cert, "--tls-key", live.key, "--tls-client-ca", live.ca)

    def install(authority, *names):
        for name in names:
            shutil.copy(getattr(authority, name), getattr(live, name))

    install(ours, "cert", "key", "ca")
    old, new = ({"ca": each.ca, "cert": each.cert, "key": each.key} for each in (ours, theirs))
    with (
        Server(TOY, *files) as server,
        open_channel(server.address, Security(**old)) as channel,
        conversation(ToyStub(channel).converse, "before") as (call, send),
    ):
        assert next(call) == "before"
        live.issue(days=(-2, -1))
        assert "expired" in after_hangup(server, REFUSED)["error"]
        install(theirs, "cert")
        assert "its key" in after_hangup(server, REFUSED)["error"]
        assert (code(server, **old), code(server, **new)) == (StatusCode.OK, StatusCode.UNAVAILABLE)

        install(theirs, "key", "ca")
        wait_until(lambda: code(server, **new) is StatusCode.OK, seconds=30)
        assert code(server, **new) is StatusCode.OK
        assert code(server, **old | {"ca": theirs.ca}) is StatusCode.UNAVAILABLE
        assert code(server, ca=theirs.ca) is StatusCode.UNAVAILABLE
        send("after")
        assert next(call) == "after"


def test_an_expired_certificate_is_warned_of_until_it_is_renewed(tmp_path):
    live = Authority(tmp_path)
    live.issue(days=(-2, -1))
    with Server(TOY, "--tls-cert", live.cert, "--tls-key", live.key, *METRICS) as server:

        def days_left():
            return (metric(server, "fairrota_certificate_expiry_timestamp_seconds") - time.time()) / 86400

        wait_until(lambda: server.logs("certificate has expired"), seconds=30)
        assert days_left() == pytest.approx(-1, abs=0.01)
        live.issue(days=(-87, 3))
        assert after_hangup(server, "certificate expires soon")["file"] == "tls_cert"
        assert days_left() == pytest.approx(3, abs=0.01)
        assert code(server, ca=live.ca) is StatusCode.OK
        assert len(server.logs("certificate has expired")) == 1


@pytest.mark.parametrize(
    ("days", "trouble"),
    [
        ((-350, 15), None),
        ((-352, 13), "certificate expires soon"),
        ((-0.5, 0.5), None),
        ((-0.9, 0.1), "certificate expires soon"),
        ((1, 90), "certificate is not valid yet"),
    ],
)
def test_soon_depends_on_how_long_a_certificate_lives(days, trouble):
    now = datetime.now(UTC)
    assert Validity(*(now + timedelta(days=each) for each in days)).trouble(now) == trouble
