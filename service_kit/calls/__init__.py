"""What a servicer needs during a call: word of cancellation, a solve slot, and the caller's messages."""

from service_kit.calls.capacity import Calls, cancellation

__all__ = ["Calls", "cancellation"]
