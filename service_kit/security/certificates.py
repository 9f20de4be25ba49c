"""The server's TLS files: checked, replaceable while it runs, and watched for expiry."""

import ssl
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import grpc
import structlog

from service_kit.monitoring import metrics
from service_kit.settings import ServerSettings, SettingsError

_NOTICE = timedelta(days=14)
_REMINDER = timedelta(hours=1)

log = structlog.get_logger()


@dataclass(frozen=True)
class Validity:
    begins: datetime
    ends: datetime

    def trouble(self, now: datetime) -> str | None:
        """What to warn of, if anything. A short-lived certificate expires "soon" only in its last fifth."""
        if now > self.ends:
            return "certificate has expired"
        if now < self.begins:
            return "certificate is not valid yet"
        if self.ends - now < min(_NOTICE, (self.ends - self.begins) / 5):
            return "certificate expires soon"
        return None


class Certificates:
    """Gives each new connection the TLS files as last loaded. Without TLS, `credentials` is None."""

    def __init__(self, settings: ServerSettings) -> None:
        self.files = (settings.tls_cert, settings.tls_key, settings.tls_client_ca)
        self.credentials: grpc.ServerCredentials | None = None
        self._validities: dict[str, Validity] = {}
        self._warned: dict[tuple[str, str, Validity], datetime] = {}
        self._fresh: list[grpc.ServerCertificateConfiguration] = []
        if any(self.files):
            first, self._validities = self._read()
            self.credentials = grpc.dynamic_ssl_server_credentials(
                first,
                self._take_fresh,  # type: ignore[arg-type]  # the stubs leave out None
                require_client_authentication=settings.tls_client_ca is not None,
            )

    def reload(self) -> None:
        configuration, validities = self._read()
        for name, validity in validities.items():
            if validity.ends < datetime.now(UTC) and validity != self._validities.get(name):
                raise SettingsError(f"the new {name} expired at {validity.ends.isoformat()}")
        self._fresh = [configuration]
        self._validities = validities

    def warn_of_expiry(self) -> None:
        """Logs each trouble when it begins, and then once an hour."""
        now = datetime.now(UTC)
        self._warned = {key: when for key, when in self._warned.items() if now - when < _REMINDER}
        for name, validity in self._validities.items():
            metrics.CERTIFICATE_EXPIRY.labels(name).set(validity.ends.timestamp())
            if (trouble := validity.trouble(now)) and (name, trouble, validity) not in self._warned:
                self._warned[name, trouble, validity] = now
                log.warning(
                    trouble, file=name, begins=validity.begins.isoformat(), ends=validity.ends.isoformat()
                )

    def _take_fresh(self) -> grpc.ServerCertificateConfiguration | None:
        """The newly loaded files, for which gRPC asks before each handshake. With None it keeps the old."""
        with suppress(IndexError):
            return self._fresh.pop()
        return None

    def _read(self) -> tuple[grpc.ServerCertificateConfiguration, dict[str, Validity]]:
        cert, key, client_ca = self.files
        if not (cert and key):
            raise SettingsError("TLS needs both --tls-cert and --tls-key")
        secret, chain = key.read_bytes(), cert.read_bytes()
        authorities = client_ca.read_bytes() if client_ca else None
        try:
            # gRPC would only say that it failed to bind, so the files are tried here first.
            context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=client_ca)
            context.load_cert_chain(cert, key, password="")
        except ssl.SSLError as error:
            fault = f"the TLS files are not a PEM certificate, its key and an authority: {error}"
            raise SettingsError(fault) from None
        # Every link of a chain must be valid, but one valid authority is enough.
        validities = {}
        if links := _validities(chain):
            begins = max(link.begins for link in links)
            ends = min(link.ends for link in links)
            validities["tls_cert"] = Validity(begins, ends)
        if signers := _validities(authorities or b""):
            validities["tls_client_ca"] = max(signers, key=lambda each: each.ends)
        return grpc.ssl_server_certificate_configuration([(secret, chain)], authorities), validities


def certificate_name(context: grpc.ServicerContext) -> str:
    """The common name in the caller's verified certificate, or else its first alternative name, if any."""
    facts = context.auth_context()
    names = [*facts.get("x509_common_name", ()), *facts.get("x509_subject_alternative_name", ())]
    return names[0].decode(errors="replace") if names else ""


def _validities(pem: bytes) -> list[Validity]:
    """The validities, or none if this parser, which is stricter than TLS's, cannot read them."""
    from cryptography import x509  # only a server with TLS pays for the import

    try:
        certificates = x509.load_pem_x509_certificates(pem)
    except (ValueError, x509.InvalidVersion):
        return []
    return [Validity(each.not_valid_before_utc, each.not_valid_after_utc) for each in certificates]
