"""The certificate authorities that this system trusts. Left alone, gRPC trusts a list of its own."""

import os
import re
import ssl
from contextlib import suppress
from pathlib import Path

_CERTIFICATE = re.compile(rb"-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----")
_HASHED_NAME = "[0-9a-f]" * 8 + ".[0-9]*"  # the only files of its folder that OpenSSL trusts


def system_authorities() -> bytes | None:
    """The authorities that Python's `ssl` finds, as PEM. SSL_CERT_FILE and SSL_CERT_DIR can move them.

    None leaves the choice to gRPC: where its own variable names a file, or the system has no authority.
    """
    if os.environ.get("GRPC_DEFAULT_SSL_ROOTS_FILE_PATH"):
        return None
    paths = ssl.get_default_verify_paths()
    files = [Path(paths.cafile)] if paths.cafile else []
    files += sorted(Path(paths.capath).glob(_HASHED_NAME)) if paths.capath else []
    found: list[bytes] = []
    for file in files:
        with suppress(OSError):  # such as a link to an authority that was removed
            found += _CERTIFICATE.findall(file.read_bytes())
    if os.name == "nt":  # where the store is not made of files
        stored = ssl.create_default_context().get_ca_certs(binary_form=True)
        found += [ssl.DER_cert_to_PEM_cert(each).encode() for each in stored]
    chosen = [name for name in (paths.openssl_cafile_env, paths.openssl_capath_env) if os.environ.get(name)]
    if chosen and not found:
        raise ValueError(f"no certificate authority was found through {' and '.join(chosen)}")
    return b"\n".join(dict.fromkeys(found)) or None
