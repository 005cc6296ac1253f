import json
from copy import deepcopy
from pathlib import Path

import pytest
from django.core.exceptions import PermissionDenied

from certificates import bundles, rendering, services, signing
from certificates.models import Certificate
from certificates.summaries import content, layout
from certificates.summaries import services as summaries
from fuels.models import Specification
from fuels.services import custody, specifications
from lab import guards
from lab.errors import Refused
from lab.services import clients
from labsite.operations.verifying import verify
from tests.certificates.test_lead_table import text_of
from tests.steps import PASSWORD, certified, pages_of, pdf_of


def test_it_sets_certified_figures_side_by_side(as_user, analyst, supervisor, sample, add_sample):
    order, values = sample.request, {"name": "Contract 9", "limits": {"sulfur_pct": {"maximum": "0.10"}}}
    contract = specifications.save_specification(supervisor, Specification(), values | {"product": sample.product})
    specifications.agree(analyst, order, contract)
    first = certified(analyst, supervisor, sample)
    second = certified(analyst, supervisor, add_sample("<b>Tank 5</b>"), sulfur_pct="0.32", density_kg_m3="1010.0")
    waiting, rejected = add_sample(), add_sample()
    custody.reject(analyst, rejected, "Leaking")
    browser, url = as_user(supervisor), f"{order.get_absolute_url()}summary/"
    shown = browser.get(url)
    assert "&lt;b&gt;Tank 5" in shown.text
    sent = shown.context["form"].initial
    assert "not your password" in browser.post(url, sent | {"password": "wrong"}).text
    for _click in range(2):
        page = browser.post(url, sent | {"password": PASSWORD}, follow=True)
    summary = Certificate.objects.get(item=None)
    assert page.redirect_chain[-1][0] == summary.get_absolute_url()

    pdf = pdf_of(summary)
    (text,) = pages_of(pdf)
    figures = [each.snapshot["sections"][0]["figures"] for each in (first, second)]
    (deviation,) = (f["text"] for f in second.snapshot["sections"][0]["findings"] if "1010" in f["text"])
    for said in (
        *(figure["value"] for own in figures for figure in own),
        *(summary.number, first.number, second.number, "MJ/kg", "ASTM D4868", "Contract 9", "The Supervisor"),
        *("0.10 0.05 Pass 0.32 * Fail", "Pass: 1", "Fail: 1", deviation[:40]),
        f"{waiting.number} · Diesel · Not certified yet",
        f"{rejected.number} · Diesel · Rejected on receipt",
    ):
        assert said in " ".join(text.translate(dict.fromkeys([*range(0x2066, 0x206A), 0x200E])).split())
    assert json.loads(signing.attachment(pdf)) == summary.snapshot
    assert [each.number for each in bundles.of_request(order).ready] == [summary.number, first.number, second.number]
    assert verify().faults == []


@pytest.mark.parametrize("step", ["revised", "withdrawn"])
def test_it_is_outdated_with_a_certificate_that_it_cites(
    client, as_user, analyst, supervisor, certificate, add_sample, step
):
    order = certificate.item.request
    summary = summaries.sign(supervisor, order, PASSWORD)
    uncited = certified(analyst, supervisor, add_sample())
    assert "does not cite: 1" in as_user(analyst).get(order.get_absolute_url()).text
    services.issue(supervisor, uncited.item, PASSWORD, "Reissued")
    assert "is valid" in client.get(f"/verify/{summary.code}/").text

    if step == "revised":
        services.issue(supervisor, certificate.item, PASSWORD, "Reissued")
    else:
        services.withdraw(supervisor, certificate, "A private reason")
    public = client.get(f"/verify/{summary.code}/").text
    assert "This summary is outdated" in public and certificate.number in public and "private reason" not in public
    assert "Outdated" in as_user(analyst).get(order.get_absolute_url()).text
    assert summary not in bundles.standing(order)

    again = summaries.sign(supervisor, order, PASSWORD)
    assert (again.revision, again.replaces) == (2, summary)
    assert certificate.number not in summaries.cited_numbers(again)
    assert again.number in client.get(f"/verify/{summary.code}/").text
    assert verify().faults == []


def test_what_stops_a_signature(analyst, supervisor, customer, sample, add_sample, lab):
    order = sample.request
    with pytest.raises(Refused, match="no valid certificate"):
        summaries.sign(supervisor, order, PASSWORD)
    certificate = certified(analyst, supervisor, sample)
    with pytest.raises(PermissionDenied):
        summaries.sign(analyst, order, PASSWORD)
    seen = summaries.propose(order, lab).digest
    add_sample()
    with pytest.raises(Refused, match="changed after you opened"):
        summaries.sign(supervisor, order, PASSWORD, seen)
    summaries.sign(supervisor, order, PASSWORD)
    with pytest.raises(Refused, match="already says"):
        summaries.sign(supervisor, order, PASSWORD)
    clients.save_client(analyst, customer, {"name": "Renamed Refinery"})
    with pytest.raises(Refused, match=f"differ from the records.*{certificate.number}"):
        summaries.sign(supervisor, order, PASSWORD)


def test_verify_finds_a_changed_figure_and_a_summary_that_should_have_ended(supervisor, certificate):
    summary = summaries.sign(supervisor, certificate.item.request, PASSWORD)
    summary.snapshot["comparison"]["samples"][0]["tests"][0]["rows"][0]["value"] = "99.99"
    with guards.lifted():
        Certificate.objects.filter(pk=summary.pk).update(snapshot=summary.snapshot)
        Certificate.objects.filter(pk=certificate.pk).update(status="withdrawn")
    faults = " ".join(fault for fault in verify().faults if fault.startswith(summary.number))
    assert f"it differs from {certificate.number}" in faults and "which it cites, is withdrawn" in faults


def test_verify_holds_a_summary_to_what_it_stated_and_to_every_test(supervisor, certificate, monkeypatch):
    summary = summaries.sign(supervisor, certificate.item.request, PASSWORD)
    monkeypatch.setattr(content, "_OF_ROW", (*content._OF_ROW, "uncertainty"))
    assert verify().faults == []
    summary.snapshot["comparison"]["samples"][0]["tests"].clear()
    with guards.lifted():
        Certificate.objects.filter(pk=summary.pk).update(snapshot=summary.snapshot)
    assert f"it differs from {certificate.number}" in " ".join(verify().faults)


def test_only_like_figures_share_a_line(certificate):
    one = content.cited(certificate)
    samples = [deepcopy(one) | {"number": f"S-{number}"} for number in range(13)]
    samples[1]["tests"][0]["rows"][0] |= {"unit": "Btu/lb", "value": "19600"}
    samples[2]["tests"][0]["rows"][1] |= {"limit": "≥ 42"}
    samples[3]["tests"][0]["designation"] = "COVENIN 3093"
    samples[4]["tests"][0]["rows"][0] |= {"verdict_text": "Does not apply"}
    tables = layout.laid_out({"samples": samples, "uncertified": []})["tables"]
    assert [len(table["samples"]) for table in tables] == [5, 4, 4]
    assert [sample for table in tables for sample in table["samples"]] == samples
    _heading, gross, net, *_others, in_btu = tables[0]["lines"]
    assert [bool(cell) for cell in gross["cells"]] == [True, False, True, True, True]
    assert (in_btu["unit"], [cell and cell["value"] for cell in in_btu["cells"]]) == (
        "Btu/lb",
        [None, "19600", None, None, None],
    )
    assert (net["limit"], [cell["limit"] for cell in net["cells"]]) == ("", ["", "", "≥ 42", "", ""])
    assert gross["cells"][4]["verdict_text"] == "Does not apply"
    assert (net["method"], net["cells"][3]["method"]) == ("", "COVENIN 3093")


def test_it_cites_a_certificate_of_the_first_release(certificate):
    old = certificate.snapshot = json.loads(Path(__file__).with_name("snapshot-0.1.0.json").read_text())
    section = old["sections"][0]
    line = {**section["figures"][1], "minimum": "50", "maximum": "", "verdict": "fail"}
    section["additions"] = [
        {"conformity": {"specification": "Contract", "edition": 1, "verdict": "fail", "lines": [line]}}
    ]
    cited = content.cited(certificate)
    rows = cited["tests"][0]["rows"]
    assert [row["value"] for row in rows] == [figure["value"] for figure in section["figures"]]
    assert (rows[1]["limit"], rows[1]["verdict"], cited["conformity"]["verdict"]) == ("≥ 50", "fail", "fail")


def test_a_value_from_outside_does_not_pass_for_the_labs_own(analyst, supervisor, sample, add_sample):
    certified(analyst, supervisor, sample)
    supplied = add_sample()
    certified(analyst, supervisor, supplied, sulfur_source="customer")
    text = text_of(rendering.render_html(summaries.sign(supervisor, sample.request, PASSWORD).snapshot))
    assert "45.59 45.59 §" in text
    assert f"§ Sulfur : The customer ( {supplied.number} ). Supplied from outside this laboratory" in text
