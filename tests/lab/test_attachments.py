import hashlib
from urllib.parse import quote

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from lab import guards
from lab.errors import Refused, Stale
from lab.models import Attachment, StoredFile
from lab.services import attachments, review
from labsite.operations.verifying import verify
from tests import steps
from tests.lab.test_file_kinds import PDF, picture
from tests.labsite.api.conftest import Api
from tests.operations.test_guards import is_refused


@pytest.fixture
def sample(analyst, customer):
    return steps.new_sample(analyst, customer, "heat-estimate", "vapour-pressure")


@pytest.fixture
def attach(analyst):
    def one(holder, name="note.txt"):
        return attachments.attach(analyst, holder, [attachments.Upload.checked(name, name.encode())])[0][0]

    return one


def post(browser, address, files, **typed):
    uploads = [SimpleUploadedFile(name, content, "text/html") for name, content in files.items()]
    return browser.post(address, {"uploads": uploads, **typed}, follow=True)


def test_several_are_attached_once_and_served_only_after_login(sample, as_user, analyst, viewer, client):
    files, address = {"بارنامه ۱۲; 100%.pdf": PDF, "<b>run.csv": b"1,2"}, f"/items/{sample.pk}/files/"
    assert "Files attached: 2." in post(as_user(analyst), address, files, note="<i>Driver's").text
    page = post(as_user(analyst), address, files).text
    assert "already attached" in page and "&lt;i&gt;Driver" in page and "File attached" in page
    pdf, text = (as_user(viewer).get(file.get_absolute_url()) for file in Attachment.objects.order_by("pk"))
    assert (pdf.content, pdf["Content-Type"], pdf["X-Content-Type-Options"]) == (PDF, "application/pdf", "nosniff")
    assert pdf["Content-Disposition"] == "inline; filename*=utf-8''" + quote("بارنامه ۱۲; 100%.pdf")
    assert (text["Content-Type"], text["Content-Disposition"]) == ("text/plain", 'attachment; filename="-b-run.csv"')
    assert "private" in pdf["Cache-Control"]
    assert client.get(Attachment.objects.first().get_absolute_url()).url.startswith("/login/")


def test_one_bad_file_is_named_and_none_is_kept(sample, as_user, analyst):
    files = {"seal.jpg": picture("JPEG"), "page.jpg": b"<html>", "blank.txt": b""}
    page = post(as_user(analyst), f"/requests/{sample.request_id}/files/", files, note="From the driver").text
    assert "page.jpg\u2069: Web pages" in page and "blank.txt\u2069: This file is empty" in page
    assert "From the driver" in page and not StoredFile.objects.exists()


def test_removal_takes_a_reason_and_deletes_nothing(sample, attach, as_user, analyst, supervisor, viewer):
    file = attach(sample)
    with pytest.raises(PermissionDenied):
        attachments.remove(viewer, file, "Wrong")
    with pytest.raises(Refused, match="reason"):
        attachments.remove(analyst, file, " ")
    page = as_user(analyst).post(f"/files/{file.pk}/remove/", {"reason": "Another tank's"}, follow=True).text
    assert "Removed files" in page and file.get_absolute_url() not in page
    assert as_user(analyst).get(file.get_absolute_url()).status_code == 403
    assert as_user(supervisor).get(file.get_absolute_url()).content == b"note.txt"
    assert attach(sample) != file and StoredFile.objects.count() == 1
    assert is_refused(f"UPDATE lab_attachment SET removed_at = NULL WHERE id = {file.pk}")
    assert verify().faults == []


def test_approval_fixes_the_files_above_the_test_for_good(sample, attach, analyst, supervisor, administrator, as_user):
    test = steps.submitted(analyst, sample)
    files = [attach(holder) for holder in (sample.request, sample, test)]
    still_open = attach(sample.tests.get(method_key="vapour-pressure"))
    review.withdraw(supervisor, steps.approved(supervisor, test), "Misread")
    late = attach(test, "late.txt")
    assert [file.is_after_approval for file in [*files, late]] == [False, False, False, True]
    for file in [*files, late]:
        with pytest.raises(Refused, match="After approval"):
            attachments.remove(administrator, file, "Tidying")
    page = as_user(analyst).get(sample.get_absolute_url()).text
    assert page.count("Added after approval") == page.count("/remove/") == 1 and f"/{still_open.pk}/remove/" in page
    assert attachments.remove(analyst, still_open, "Another sample's").removed_at
    assert all(map(is_refused, ["DELETE FROM lab_attachment", "UPDATE lab_attachment SET sha256 = 'x'"]))


def test_the_reviewer_sees_every_file_before_signing_and_no_page_reads_one(
    sample, attach, analyst, supervisor, customer, as_user
):
    test, browser = steps.submitted(analyst, sample), as_user(supervisor)
    post(as_user(analyst), f"/items/{sample.pk}/files/", {"meter.txt": b"845.3"}, test=test.pk)
    files = [test.attachments.get(), attach(sample, "seal.txt"), attach(sample.request, "order.txt")]
    attach(steps.new_sample(analyst, customer), "other.txt")
    with pytest.raises(Stale):
        review.approve(supervisor, [review.Approval(test, test.version, [0])], steps.PASSWORD)
    expected = {"/review/": files, f"/items/{sample.pk}/": files, f"/tests/{test.pk}/": files[:1]}
    with CaptureQueriesContext(connection) as queries:
        for address, shown in (expected | {f"/requests/{sample.request_id}/": files[2:]}).items():
            page = browser.get(address).text
            assert {file for file in Attachment.objects.all() if f'"/files/{file.pk}/"' in page} == set(shown)
    assert not any("lab_storedfile" in query["sql"] for query in queries)


def test_verify_finds_what_was_done_behind_its_back(sample, attach):
    swapped, gone, hidden, edited = (attach(sample, f"{name}.txt") for name in ("swapped", "gone", "hidden", "edited"))
    guards.remove()
    Attachment.objects.filter(pk=swapped.pk).update(file=gone.file)
    Attachment.objects.filter(pk=hidden.pk).update(removed_at=hidden.added_at)
    StoredFile.objects.filter(pk=edited.file_id).update(content=b"other")
    gone.delete()
    faults = "\n".join(verify().faults)
    assert [name for name in ("swapped", "gone", "hidden", "edited") if f"{name}.txt" not in faults] == []


def test_the_api_takes_lists_and_gives_them(sample, analyst, supervisor, viewer):
    api, test = Api(analyst), steps.submitted(analyst, sample)
    first = api.post(f"samples/{sample.pk}/attachments?name={quote('بارنامه')}&note=Driver", PDF, 201)
    assert (first["name"], first["sha256"]) == ("بارنامه.pdf", hashlib.sha256(PDF).hexdigest())
    assert Api(viewer).get(f"attachments/{first['id']}/file") == PDF
    Api(viewer).post(f"samples/{sample.pk}/attachments?name=a", PDF, 403)
    api.post(f"boiler-tests/{sample.pk}/attachments?name=a", PDF, 404)
    assert api.post(f"tests/{test.pk}/attachments?name=a.txt", b"<svg>", 422)["error"]["field"] == "file"
    wrong = api.post(f"requests/{sample.request_id}/attachments?name=a", b"Other", 201)
    assert api.post(f"attachments/{wrong['id']}/remove", {"reason": "Wrong"})["removal_reason"] == "Wrong"
    steps.approved(supervisor, test)
    api.post(f"attachments/{first['id']}/remove", {"reason": "Wrong"}, 409)
    api.post(f"tests/{test.pk}/attachments?name=a", PDF, 201)
    listed = api.get(f"attachments?item={sample.pk}")["items"]
    assert [(each["is_frozen"], each["is_after_approval"]) for each in listed] == [(True, False), (True, True)]
