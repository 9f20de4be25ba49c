"""Who may call: bearer tokens and TLS certificates, both of which can be replaced while the server runs."""

from service_kit.security.tokens import Tokens, require_authentication

__all__ = ["Tokens", "require_authentication"]
