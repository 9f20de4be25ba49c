"""The drivers' calendars (RFC 5545)."""
