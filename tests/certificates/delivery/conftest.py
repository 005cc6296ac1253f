import email
import email.policy
import socket

import pytest
from aiosmtpd.controller import Controller

from lab.models import Contact
from lab.services import clients
from tests import steps


class Mailbox:
    """What a real SMTP server on loopback has taken. `replies` are given to the next recipients in place of 250."""

    def __init__(self):
        self.messages, self.recipients, self.replies = [], [], []
        self.reply_to_sender = ""

    async def handle_MAIL(self, server, session, envelope, address, options):
        if not self.reply_to_sender:
            envelope.mail_from = address
        return self.reply_to_sender or "250 OK"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.replies:
            return self.replies.pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.recipients += envelope.rcpt_tos
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@pytest.fixture
def start_smtp(settings):
    """Points the product at a port that this test holds, where nothing answers until `start_smtp()`."""
    held = socket.socket()
    held.bind(("127.0.0.1", 0))
    settings.EMAIL_BACKEND = "certificates.delivery.smtp.Backend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = held.getsockname()
    settings.EMAIL_USE_TLS = settings.EMAIL_USE_SSL = False
    settings.EMAIL_HOST_USER = settings.EMAIL_HOST_PASSWORD = ""
    settings.DEFAULT_FROM_EMAIL = "lab@example.org"
    started = []

    def start(**options):
        held.close()
        started.append(Controller(Mailbox(), settings.EMAIL_HOST, settings.EMAIL_PORT, **options))
        started[0].start()
        return started[0].handler

    yield start
    held.close()
    for controller in started:
        controller.stop()


@pytest.fixture
def smtp(start_smtp):
    return start_smtp()


@pytest.fixture
def new_contact(analyst, customer):
    def make(email, client=customer, **values):
        return clients.save_contact(
            analyst, Contact(client=client), {"name": "Quality manager", "email": email, **values}
        )

    return make


@pytest.fixture
def contact(new_contact):
    return new_contact("quality@example.org")


@pytest.fixture
def certificate(analyst, supervisor, customer):
    return steps.certified(analyst, supervisor, steps.new_sample(analyst, customer, description="Tank 9"))
