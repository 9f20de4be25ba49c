"""What a failed TLS handshake means. gRPC reports it only as UNAVAILABLE, in its TLS library's words."""

from fairrota_client.rpc.transport.security import Security

# The first of these that gRPC's text holds decides.
_CAUSES = {
    "certificate has expired": "its certificate has expired: ask its operator to renew it",
    "certificate is not yet valid": "its certificate is not valid yet: check this machine's clock",
    "certificate_verify_failed": (
        "its certificate is not signed by an authority that you trust: name the right one with --tls-ca"
    ),
    "hostname verification": (
        "its certificate is for another name: call it by that name, or give --tls-server-name"
    ),
    "wrong_version_number": "it does not use TLS: leave out the --tls options, or check the port",
    "security handshaker": "your TLS files cannot be used: check that --tls-key is the key of --tls-cert",
}
_HUNG_UP = ("socket closed", "connection reset", "broken pipe")


def explain_handshake(details: str, security: Security) -> str | None:
    """The cause and the remedy, where the details of an UNAVAILABLE are those of a failed handshake."""
    details = details.lower()
    if cause := next((cause for sign, cause in _CAUSES.items() if sign in details), None):
        return cause
    # Without "last error", it was a working connection that broke.
    if not ("last error" in details and any(sign in details for sign in _HUNG_UP)):
        return None
    # A gRPC server hangs up on a caller without saying why, so the cause can only be inferred.
    if security.cert:
        likely = "does not accept your certificate: check its dates, and the authority that signed it"
    elif security.uses_tls:
        likely = "wants your certificate: give --tls-cert and --tls-key"
    else:
        likely = "wants TLS: give --tls or --tls-ca"
    return f"it hung up while connecting, probably because it {likely}"
