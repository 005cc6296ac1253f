"""The test message, and why it did not go."""

import smtplib
import socket
import ssl
import uuid

from django.utils.translation import gettext as _

from certificates.delivery import server, services, smtp
from certificates.delivery.letters import compose
from lab.access import require
from lab.errors import Refused
from lab.models import Lab, Role, User
from lab.reading.text import without_marks

# Somebody is waiting for the page.
TIMEOUT_S = 10


def send(user: User, email: str) -> None:
    """At once, by the way that certificates take. A refusal names the cause."""
    require(user, Role.ADMINISTRATOR)
    lab = Lab.current()
    if not server.in_force().host:
        raise Refused(_("Give the mail server's name."))
    if reason := services.why_no_email(lab):
        raise Refused(reason)
    content = {"name": str(user), "paragraphs": [_("This is a test. The laboratory can send email.")]}
    message = compose(lab, email, _("Test message"), content, uuid.uuid4().hex)
    try:
        smtp.Backend(timeout=TIMEOUT_S).send_messages([message])
    except (OSError, ValueError) as error:  # smtplib's and ssl's errors are OSErrors
        raise Refused(f"{_cause(error)} \u2066({_detail(error)})\u2069") from None


def _cause(error: Exception) -> str:
    match error:
        case socket.gaierror() | UnicodeError():
            return _("No server of that name was found. Check its spelling, and this computer's network.")
        case ConnectionRefusedError():
            return _("The server refused the connection. Check its name and the port.")
        case ssl.SSLCertVerificationError():
            return _("The server's TLS certificate is not trusted, has expired, or is for another name.")
        case ssl.SSLError():
            return _("The encrypted connection failed. Port 587 usually takes STARTTLS, and 465 SSL/TLS.")
        case smtplib.SMTPAuthenticationError(smtp_code=530 | 538):
            return _("The server takes no login on this connection. Choose an encryption, or clear the username.")
        case smtplib.SMTPAuthenticationError():
            return _("The server refused the username or password. Some providers ask for an app password.")
        case smtplib.SMTPNotSupportedError() if "STARTTLS" in str(error):
            return _("The server does not offer STARTTLS on this port. Check the port and the encryption.")
        case smtplib.SMTPNotSupportedError():
            return _("The server takes no login on this connection. Choose an encryption, or clear the username.")
        case smtplib.SMTPRecipientsRefused() | smtplib.SMTPSenderRefused() | smtplib.SMTPDataError():
            return _refusal(error)
        case TimeoutError() | smtplib.SMTPServerDisconnected():
            return _("The server did not answer, or hung up. Check the port, the encryption and any firewall.")
        case smtplib.SMTPException():
            return _("The server would not take the message.")
    return _("The server could not be reached.")


def _refusal(error: smtplib.SMTPRecipientsRefused | smtplib.SMTPResponseException) -> str:
    reply = smtp.Reply.of(error)
    if reply.is_temporary:
        return _("The server asks us to try again later.")
    if reply.blames_set_up:
        return _("The server will not send for this lab. Check the login, the encryption and the sender's address.")
    if isinstance(error, smtplib.SMTPSenderRefused):
        return _("The server refused the sender's address.")
    return (
        _("The server refused the recipient.") if reply.is_to_recipient else _("The server would not take the message.")
    )


def _detail(error: Exception) -> str:
    is_reply = isinstance(error, smtplib.SMTPRecipientsRefused | smtplib.SMTPResponseException)
    said = str(smtp.Reply.of(error) if is_reply else error)  # type: ignore[arg-type]
    return " ".join(without_marks(said).split())[:300]
