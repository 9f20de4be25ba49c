"""Throwaway certificate authorities."""

from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec


class Authority:
    """Writes `ca`, and one `cert` and `key` for 127.0.0.1 and localhost that serve either side."""

    def __init__(self, folder):
        self.ca, self.cert, self.key = folder / "ca.pem", folder / "cert.pem", folder / "key.pem"
        self._name, self._signer = _named(folder.name), ec.generate_private_key(ec.SECP256R1())
        self.ca.write_bytes(self._sign(self._name, self._signer, x509.BasicConstraints(True, None), (-1, 1)))
        self.issue()

    def issue(self, days=(-1, 1)):
        """Replace `cert` and `key` by a pair that is valid between these days from now."""
        key = ec.generate_private_key(ec.SECP256R1())
        hosts = x509.SubjectAlternativeName(
            [x509.IPAddress(ip_address("127.0.0.1")), x509.DNSName("localhost")]
        )
        self.cert.write_bytes(self._sign(_named("holder"), key, hosts, days))
        self.key.write_bytes(
            key.private_bytes(
                serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
            )
        )

    def _sign(self, subject, key, extension, days):
        begins, ends = (datetime.now(UTC) + timedelta(days=each) for each in days)
        builder = x509.CertificateBuilder(
            self._name, subject, key.public_key(), x509.random_serial_number(), begins, ends
        )
        certificate = builder.add_extension(extension, critical=True).sign(self._signer, hashes.SHA256())
        return certificate.public_bytes(serialization.Encoding.PEM)


def _named(name):
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
