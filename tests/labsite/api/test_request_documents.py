from io import BytesIO
from zipfile import ZipFile

from certificates.summaries import services as summaries
from tests.steps import PASSWORD, certified, new_sample, pages_of, pdf_of


def test_a_requests_documents(api, client, analyst, supervisor, customer):
    sample = new_sample(analyst, customer)
    path = f"requests/{sample.request_id}"
    assert sample.number in pages_of(api.get(f"{path}/receipt.pdf"))[0]
    assert api.get(f"{path}/certificates.zip", 409)["error"]["code"] == "refused"
    certificate = certified(analyst, supervisor, sample)
    error = api.get(f"{path}/certificates.pdf", 409)["error"]
    assert error["code"] == "not_ready" and certificate.number in error["message"]

    pdf = pdf_of(certificate)
    assert "COPY" in pages_of(api.get(f"{path}/certificates.pdf"))[0]
    answer = client.get(f"/api/v1/{path}/certificates.zip", headers={"Authorization": f"Bearer {api.secret}"})
    assert ZipFile(BytesIO(answer.getvalue())).read(certificate.file_name) == pdf
    summaries.sign(supervisor, sample.request, PASSWORD)
    assert [each["summarised_id"] for each in api.get("certificates")["items"]] == [None, sample.request_id]
