"""Where the pattern service is, and how this service proves itself there."""
# ruff: noqa: RUF009 (`setting` makes a dataclass field)

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from importlib.resources import files
from pathlib import Path

import grpc
import structlog

from service_kit.addresses import Address
from service_kit.errors import UpstreamUnavailable
from service_kit.security.tokens import read_tokens
from service_kit.settings import SettingsError, setting

Headers = tuple[tuple[str, str], ...]

log = structlog.get_logger()


@dataclass(frozen=True)
class PatternSettings:
    pattern_address: str | None = setting(None, "HOST:PORT of the pattern service, to plan in one call")
    pattern_token_file: Path | None = setting(
        None, "its first token is sent there; else FAIRROTA_PATTERN_TOKEN"
    )
    pattern_ca: Path | None = setting(None, "the authority (PEM) of its certificate; turns TLS on")
    pattern_cert: Path | None = setting(None, "this service's certificate (PEM) for mutual TLS there")
    pattern_key: Path | None = setting(None, "the private key (PEM) of --pattern-cert")
    pattern_plaintext_token: bool = setting(False, "send that token without TLS even beyond loopback")


class PatternLink:
    """Connects anew for each question, so it finds new replicas and uses renewed files with no restart."""

    def __init__(self, address: Address, settings: PatternSettings) -> None:
        if bool(settings.pattern_cert) != bool(settings.pattern_key):
            raise SettingsError("mutual TLS needs both --pattern-cert and --pattern-key")
        if settings.pattern_cert and not settings.pattern_ca:
            raise SettingsError("--pattern-cert needs --pattern-ca")
        self._address = address
        self._settings = settings
        config = json.loads(files("fairrota").joinpath("service_config.json").read_bytes())
        # A new channel would always begin its round with the same replica.
        config["loadBalancingConfig"] = [{"pick_first": {"shuffleAddressList": True}}]
        self._options = [
            ("grpc.service_config", json.dumps(config)),
            ("grpc.max_receive_message_length", -1),
            ("grpc.keepalive_time_ms", 20_000),
            ("grpc.http2.max_pings_without_data", 0),
            ("grpc.min_reconnect_backoff_ms", 5_000),
            ("grpc.use_local_subchannel_pool", 1),
            ("grpc.enable_http_proxy", 0),
        ]
        # Bad files should stop the start, not the first plan.
        self._headers()
        self._credentials()

    @contextmanager
    def connected(self) -> Iterator[tuple[grpc.Channel, Headers]]:
        """Gives a channel, and the headers that each call on it needs."""
        try:
            headers, credentials = self._headers(), self._credentials()
        except (SettingsError, OSError) as error:
            log.error("cannot read the credentials for the pattern service", error=str(error))
            raise UpstreamUnavailable("it cannot read its credentials for the pattern service") from None
        target = f"dns:///{self._address}"
        if credentials:
            channel = grpc.secure_channel(target, credentials, self._options)
        else:
            channel = grpc.insecure_channel(target, self._options)
        with channel:
            yield channel, headers

    def _headers(self) -> Headers:
        settings = self._settings
        tokens = read_tokens(settings.pattern_token_file, "FAIRROTA_PATTERN_TOKEN")
        if not tokens:
            return ()
        if not (settings.pattern_ca or self._address.is_loopback or settings.pattern_plaintext_token):
            raise SettingsError(
                f"the token would travel to {self._address} unencrypted: "
                "give --pattern-ca, or else --pattern-plaintext-token"
            )
        secret = tokens[0].secret
        if not (secret.isascii() and secret.isprintable()):
            raise SettingsError("the token for the pattern service is not printable ASCII")
        return (("authorization", f"Bearer {secret}"),)

    def _credentials(self) -> grpc.ChannelCredentials | None:
        settings = self._settings
        if not settings.pattern_ca:
            return None
        paths = (settings.pattern_ca, settings.pattern_key, settings.pattern_cert)
        return grpc.ssl_channel_credentials(*(_read_pem(path) if path else None for path in paths))


def pattern_link(settings: PatternSettings) -> PatternLink | None:
    """The link that the settings describe, or None if callers are to relay a plan's questions."""
    if settings.pattern_address:
        return PatternLink(Address.parse(settings.pattern_address), settings)
    for declared in fields(settings):
        if getattr(settings, declared.name):
            raise SettingsError(f"--{declared.name.replace('_', '-')} needs --pattern-address")
    return None


def _read_pem(file: Path) -> bytes:
    content = file.read_bytes()
    if b"-----BEGIN " not in content:
        raise SettingsError(f"{file} is not a PEM file")
    return content
