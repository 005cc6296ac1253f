"""The email page, against a real SMTP server on loopback."""

import ssl
from base64 import b64encode

import pytest
from aiosmtpd.smtp import AuthResult
from django.core.exceptions import PermissionDenied

from certificates.delivery import server, services
from certificates.models import MailServer
from lab.errors import Refused
from lab.models import Event
from tests.certificates.delivery.test_delivery import work
from tests.certificates.delivery.test_encryption import server_pem  # noqa: F401

PAGE, SECRET = "/settings/email/", " s3cret رمز"


@pytest.fixture
def start(start_smtp, settings):
    """Starts the server, of which the environment then says nothing. It notes each login in `logins`."""

    def started(**options):
        logins = []

        def check(_server, _session, _envelope, _mechanism, login):
            logins.append((login.login.decode(), login.password.decode()))
            refusal = AuthResult(
                success=False, handled=False, message=f"535 5.7.8 Not {b64encode(login.password).decode()}"
            )
            return AuthResult(success=True) if logins[-1][1] == SECRET else refusal

        mailbox = start_smtp(**{"authenticator": check, "auth_require_tls": False, **options})
        mailbox.logins = logins
        settings.EMAIL_HOST = settings.DEFAULT_FROM_EMAIL = ""
        return mailbox

    return started


@pytest.fixture
def send(as_user, administrator, start_smtp, settings):
    browser = as_user(administrator)
    usual = {"host": "127.0.0.1", "port": settings.EMAIL_PORT, "security": "none", "username": "lab"}
    usual |= {"sender": "results@example.org", "recipient": "me@example.org"}
    return lambda **typed: browser.post(PAGE, {**usual, "version": MailServer.current().version, **typed}, follow=True)


def test_certificates_go_by_what_the_page_was_given(start, send, analyst, certificate, contact):
    mailbox = start()
    with pytest.raises(Refused, match="No mail server"):
        services.email_certificate(analyst, certificate, [contact])
    assert "took the test message" in send(password=SECRET, test=1).text
    send(sender="reports@example.org")
    services.email_certificate(analyst, certificate, [contact])
    work(1)
    assert mailbox.recipients == ["me@example.org", contact.email]
    assert [m["From"].addresses[0].username for m in mailbox.messages] == ["results", "reports"]
    assert mailbox.logins == [("lab", SECRET)] * 2


def test_the_password_is_nowhere_to_be_read(start, send, caplog):
    start()
    pages = [send(password=SECRET, **typed).text for typed in ({"port": "x"}, {}, {"version": 1}, {"test": 1})]
    assert "Type it again" in pages[0] and "was changed after you opened" in pages[2]
    pages.append(send(password="s3cret but wrong", test=1).text)
    assert "refused the username or password" in pages[-1] and "535 5.7.8 Not ***" in pages[-1]
    history = str(list(Event.objects.values()))
    assert "password_set_at" in history and MailServer.current().password not in history
    assert "s3cret" not in "".join([*pages, history, caplog.text, str(MailServer.objects.values().get())])


def test_the_stored_password_goes_to_no_other_server_or_user(start, send, settings):
    mailbox = start()
    send(password=SECRET, security="starttls")
    for change in ({"host": "localhost"}, {"username": "other"}, {"security": "none"}):
        assert "Type the password again" in send(**{"security": "starttls", **change}, test=1).text
    assert (mailbox.logins, MailServer.current().version) == ([], 2)
    MailServer.objects.update(username="other", security="none")  # behind the page's back
    assert "cannot be read" in send(username="other", test=1).text
    send(username="")
    assert "Give the password" in send().text
    assert (mailbox.logins, MailServer.current().password) == ([], "")


def test_the_environment_wins_and_never_gets_the_stored_password(start, send, settings):
    mailbox = start()
    send(password=SECRET)
    settings.EMAIL_HOST, settings.EMAIL_HOST_USER, settings.EMAIL_HOST_PASSWORD = "127.0.0.1", "own", "of the shell"
    settings.DEFAULT_FROM_EMAIL = "shell@example.org"
    page = send(username="ignored", test=1).text
    assert "These win over this page" in page and "shell@example.org" in page and "of the shell" not in page
    assert 'name="host"' not in page
    assert (set(mailbox.logins), MailServer.current().username) == ({("own", "of the shell")}, "lab")


def test_a_failed_test_message_names_its_cause(start, send, settings):
    settings.EMAIL_HOST = ""
    assert "refused the connection" in send(password=SECRET, test=1).text
    settings.EMAIL_HOST = "127.0.0.1"
    mailbox = start()
    assert "does not offer STARTTLS" in send(security="starttls", test=1).text
    assert "encrypted connection failed" in send(security="ssl", test=1).text
    for reply, cause in {
        "550 5.1.1 No such <b>mailbox</b>": "refused the recipient",
        "554 5.7.1 Relay access denied": "will not send for this lab",
        "451 Greylisted": "try again later",
    }.items():
        mailbox.replies.append(reply)
        page = send(password=SECRET, test=1).text
        assert cause in page and reply[:9] in page and "<b>mailbox" not in page
    assert mailbox.messages == []


def test_an_untrusted_server_is_not_given_the_password(start, send, server_pem, monkeypatch):  # noqa: F811
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(server_pem)
    mailbox = start(tls_context=context, auth_require_tls=True)
    assert "takes no login on this connection" in send(password=SECRET, test=1).text
    assert "is not trusted" in send(security="starttls", test=1).text
    assert mailbox.logins == []
    monkeypatch.setenv("SSL_CERT_FILE", str(server_pem))
    assert "took the test message" in send(security="starttls", test=1).text


def test_bad_settings_are_refused_and_no_host_is_assumed(start, send, supervisor):
    start()
    for host in ("127.0.0.1:25", "smtp://localhost", "two words", "a..b"):
        assert "name alone" in send(host=host, password=SECRET).text
    assert "65535" in send(port=70000, password=SECRET).text
    assert not MailServer.objects.exists()
    assert "Give the mail server" in send(host="", username="", test=1).text
    with pytest.raises(PermissionDenied):
        server.save(supervisor, {"host": "localhost"})
