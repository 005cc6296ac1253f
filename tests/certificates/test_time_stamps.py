import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO

import pytest
from asn1crypto import keys as asn1_keys
from asn1crypto import tsp, x509
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from cryptography.x509.oid import ExtendedKeyUsageOID
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.timestamps import DummyTimeStamper

from certificates import stamping
from labsite.operations.verifying import verify
from tests.operations.authority import LAB_KEY, issued
from tests.steps import certified, new_sample, pdf_of


class Authority(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.logins.append(self.headers["Authorization"])
        request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
        own = issued("Test Time", LAB_KEY, purposes=[ExtendedKeyUsageOID.TIME_STAMPING]).public_bytes(Encoding.DER)
        key = LAB_KEY.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
        stamper = DummyTimeStamper(x509.Certificate.load(own), asn1_keys.PrivateKeyInfo.load(key))
        self.send_response(503 if self.server.fault == "down" else 200)
        self.send_header("Content-Type", "application/timestamp-reply")
        self.end_headers()
        self.wfile.write(b"nonsense" if self.server.fault else stamper.request_tsa_response(request).dump())


@pytest.fixture
def authority(settings, monkeypatch):
    monkeypatch.setattr(stamping, "_outage", (0.0, ""))
    with HTTPServer(("127.0.0.1", 0), Authority) as server:
        server.fault, server.logins = "", []
        threading.Thread(target=server.serve_forever, daemon=True).start()
        settings.TIME_STAMP_URL = f"http://lab:se%40cret@127.0.0.1:{server.server_port}/tsa"
        yield server
        server.shutdown()


def stamp_in(pdf):
    attributes = PdfFileReader(BytesIO(pdf)).embedded_signatures[0].signer_info["unsigned_attrs"].native or []
    return next((each for each in attributes if each["type"] == "signature_time_stamp_token"), None)


def test_a_stamped_signature_verifies(authority, certificate, supervisor, as_user):
    assert stamp_in(pdf_of(certificate)) is not None
    assert set(authority.logins) == {"Basic bGFiOnNlQGNyZXQ="}
    assert verify().faults == [] and "time stamp" not in as_user(supervisor).get("/").text


@pytest.mark.parametrize("fault", ["down", "garbled"])
def test_an_outage_holds_nothing_up_and_is_told(authority, analyst, supervisor, customer, as_user, fault):
    authority.fault = fault
    certificates = [certified(analyst, supervisor, new_sample(analyst, customer)) for _ in range(2)]
    assert [stamp_in(pdf_of(each)) for each in certificates] == [None, None]
    assert len(authority.logins) == 1 and verify().faults == []
    for path in ("/", certificates[1].get_absolute_url()):
        page = as_user(supervisor).get(path).text
        assert "Signed without a time stamp" in page and "cret" not in page
