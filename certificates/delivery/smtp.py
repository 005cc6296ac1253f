"""Talking to the mail server: logging in, and whose fault a refusal is."""

import re
import smtplib
from base64 import b64encode
from typing import Any, NamedTuple

from django.core.mail.backends.smtp import EmailBackend

from certificates.delivery import server

REFUSALS = (smtplib.SMTPRecipientsRefused, smtplib.SMTPSenderRefused, smtplib.SMTPDataError)
# RFC 4954: the server wants a login, a stronger one, or encryption.
_WANTS_LOGIN = (530, 534, 535, 538)


class Reply(NamedTuple):
    code: int
    text: str
    is_to_recipient: bool

    @classmethod
    def of(cls, error: smtplib.SMTPRecipientsRefused | smtplib.SMTPResponseException) -> "Reply":
        if isinstance(error, smtplib.SMTPRecipientsRefused):
            (code, reply), is_to_recipient = next(iter(error.recipients.values())), True
            text: str | bytes = reply
        else:
            code, text, is_to_recipient = error.smtp_code, error.smtp_error, False
        text = text.decode(errors="replace") if isinstance(text, bytes) else text
        return cls(code, text.replace("\0", ""), is_to_recipient)

    def __str__(self) -> str:
        return f"{self.code} {self.text}"

    @property
    def is_temporary(self) -> bool:
        return self.code < 500

    @property
    def blames_set_up(self) -> bool:
        """Many servers wait for the recipient before they say that they will not relay for us."""
        if self.code in _WANTS_LOGIN or not self.is_to_recipient:
            return self.code in _WANTS_LOGIN
        # RFC 3463: 5.7 is policy, 5.1.7 and 5.1.8 are the sender's, and the rest of 5.1 and 5.2 the recipient's.
        if re.match(r"5\.(7\.|1\.[78]\b)", self.text):
            return True
        return not re.match(r"5\.[12]\.", self.text) and (self.code in (503, 554) or "relay" in self.text.lower())


class _Utf8Login(smtplib.SMTP):
    """smtplib encodes a login as ASCII, where RFC 4616 has UTF-8."""

    def login(self, user: str, password: str, **options: Any) -> tuple[int, bytes]:
        try:
            return self._log_in(user, password, **options)
        except smtplib.SMTPAuthenticationError as error:
            # A server may repeat what it was sent, and its reply goes to pages and the log.
            reply = Reply.of(error).text
            for secret in (_encoded(f"\0{user}\0{password}"), _encoded(password), password):
                reply = reply.replace(secret, "***")
            raise smtplib.SMTPAuthenticationError(error.smtp_code, reply) from None

    def _log_in(self, user: str, password: str, **options: Any) -> tuple[int, bytes]:
        if (user + password).isascii():
            return super().login(user, password, **options)
        self.ehlo_or_helo_if_needed()
        offered = self.esmtp_features.get("auth", "").upper().split()
        if "PLAIN" in offered:
            code, reply = self.docmd("AUTH", "PLAIN " + _encoded(f"\0{user}\0{password}"))
        elif "LOGIN" in offered:
            code, reply = self.docmd("AUTH", "LOGIN")
            for answer in (user, password):
                code, reply = self.docmd(_encoded(answer)) if code == 334 else (code, reply)
        else:
            raise smtplib.SMTPNotSupportedError("The server offers neither the PLAIN nor the LOGIN mechanism.")
        if code != 235:
            raise smtplib.SMTPAuthenticationError(code, reply)
        return code, reply


class _Utf8LoginOverTls(_Utf8Login, smtplib.SMTP_SSL):
    pass


class Backend(EmailBackend):
    def __init__(self, host: str | None = None, *args: Any, **options: Any) -> None:
        if host or args:
            super().__init__(host, *args, **options)
        else:
            super().__init__(**server.connection_options() | options)

    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _Utf8LoginOverTls if self.use_ssl else _Utf8Login


def _encoded(text: str) -> str:
    return b64encode(text.encode()).decode()
