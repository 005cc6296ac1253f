"""Sent inside the transaction, each with `certificate`."""

from django.dispatch import Signal

# Its PDF is stored.
certificate_signed = Signal()
# It is superseded or withdrawn; also `user`.
certificate_ended = Signal()
