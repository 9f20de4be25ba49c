"""Who may call: bearer tokens and TLS certificates, both of which can be replaced while the server runs."""
