"""Each change here is made behind the product's back, as by someone with the database's password."""

import hashlib
from datetime import date, timedelta

import pytest
from django.core.management import CommandError, call_command
from django.db.models import F

from certificates import keys, services, signing
from certificates.models import Certificate, SignedPdf, Signer
from certificates.rendering import render_pdf
from fuels.heat.method import HeatEstimate
from fuels.models import Product, Property, Sample
from fuels.services.samples import change_sample, save_product
from lab import guards
from lab.calculators import Outcome
from lab.models import Client, Contact, Counter, Event, Item, Job, Lab, StoredFile, Test, User
from lab.services import clients, laboratory, people, requests, review
from labsite.operations.verifying import certificates, results, verify
from tests import steps


@pytest.fixture
def certificate(analyst, supervisor, customer):
    StoredFile.keep("trace.csv", b"1,2")
    return steps.certified(
        analyst, supervisor, steps.new_sample(analyst, customer, description="Tank 7", language="fa")
    )


def faults():
    return "\n".join(verify().faults)


def edit_json(model, field, change):
    value = getattr(model.objects.get(), field)
    change(value)
    model.objects.update(**{field: value})


def test_an_untouched_lab_is_intact(certificate, capsys):
    assert verify().pending == [certificate.number]
    steps.pdf_of(certificate)
    call_command("verify")
    assert (
        capsys.readouterr().out
        == "Certificates checked: 1. Approved results recalculated: 1.\nThe records are intact.\n"
    )


@pytest.mark.parametrize(
    ("tamper", "named"),
    [
        (lambda: Client.objects.update(name="Other"), 'client was "Test Refinery" and is "Other"'),
        (lambda: Item.objects.update(description=""), 'description was "Tank 7" and is absent'),
        (lambda: Lab.objects.update(accreditation="Yes"), "lab.accreditation"),
        (lambda: Sample.objects.update(received_at=F("received_at") - timedelta(days=2)), "received_at"),
        (lambda: User.objects.filter(username="supervisor").update(full_name="X"), "heat-estimate.approved_by"),
        (lambda: Test.objects.update(tested_on=date(2020, 1, 1)), "heat-estimate.tested_on"),
        (lambda: Test.objects.update(remarks="Fine"), "test has changed: remarks"),
        (lambda: Test.objects.update(software_version="0.0.1"), "test has changed: software_version"),
        (lambda: Test.objects.update(state="withdrawn"), "it is valid, and its heat-estimate test is withdrawn"),
        (lambda: Test.objects.update(inputs={}), "its inputs are refused"),
        (lambda: Property.objects.filter(name="sulfur").update(value="0.5"), "no longer give its inputs"),
        (
            lambda: edit_json(Test, "results", lambda values: values["reported"].update(net_mj_kg="50.00")),
            'recalculating gives another result: reported.net_mj_kg was "50.00"',
        ),
        (lambda: Certificate.objects.update(status="withdrawn"), "by the history it is valid"),
        (lambda: Certificate.objects.update(code="A" * 12), "its record differs from its snapshot: code"),
        (lambda: Certificate.objects.update(snapshot={}), "cannot be read"),
        (lambda: Event.objects.filter(action="approved").delete(), "the history does not show this approval"),
        (lambda: Event.objects.filter(action="issued").delete(), "the history does not show its issue"),
        (lambda: Certificate.objects.all().delete(), "-00001: this number was given, and its record is gone"),
        (lambda: Counter.objects.filter(prefix="S").update(last=2), "-00002: this number was given"),
        (lambda: Job.objects.update(state="done"), "it has no PDF"),
        (lambda: StoredFile.objects.update(content=b"1,3"), "(trace.csv): its content does not match"),
    ],
)
def test_a_change_behind_the_products_back_is_named(certificate, tamper, named):
    with guards.lifted():
        tamper()
    assert named in faults()


def test_a_changed_pdf_or_snapshot_is_found_however_well_it_is_covered(certificate, capsys):
    sound = steps.pdf_of(certificate)
    guards.remove()
    assert "does not guard certificates_signedpdf" in faults()

    edit_json(Certificate, "snapshot", lambda snapshot: snapshot.update(title="Forged"))
    assert f"{certificate.number}: its snapshot is not the one in its signed PDF: title" in faults()

    SignedPdf.objects.update(content=sound + b"\n% more")
    assert "does not match its hash" in faults()
    SignedPdf.objects.update(sha256=hashlib.sha256(sound + b"\n% more").hexdigest())
    assert "signature does not hold" in faults() and "does not match its hash" not in faults()

    key = keys._loaded(keys.self_signed("Test Laboratory"))
    forged = signing.sign(render_pdf(Certificate.objects.get().snapshot), key)
    SignedPdf.objects.update(content=forged, sha256=hashlib.sha256(forged).hexdigest())
    Signer.objects.update(der=key.der)
    guards.install()
    with pytest.raises(CommandError, match="Faults: 1"):
        call_command("verify")
    assert f"{certificate.number}: signed with the key {key.fingerprint}, which is not" in capsys.readouterr().out
    assert verify([key.fingerprint]).faults == []


def test_corrections_made_through_the_product_are_no_fault(certificate, analyst, supervisor, administrator, customer):
    sample = Sample.objects.get()
    diesel, other = sample.product, Product.objects.exclude(product_class=sample.product.product_class).first()
    newcomer = clients.save_client(analyst, Client(), {"name": "Another Client"})
    contact = clients.save_contact(analyst, Contact(client=newcomer), {"name": "Quality"})
    corrections = [
        lambda: clients.save_client(analyst, customer, {"name": "Renamed", "address": ""}),
        lambda: requests.change_request(analyst, sample.request, {"client": newcomer, "contact": contact}),
        lambda: clients.save_client(analyst, customer, {"name": "Renamed again"}),
        lambda: change_sample(analyst, sample, {"description": "Tank 8", "sampled_on": date(2020, 1, 1)}),
        lambda: change_sample(analyst, sample, {"received_at": sample.received_at - timedelta(days=3)}),
        lambda: change_sample(analyst, sample, {"product": other}),
        lambda: save_product(supervisor, diesel, {"name": "Gas oil", "translations": {}}),
        lambda: people.save_user(administrator, supervisor, {"translations": {"fa": {"full_name": "سرپرست"}}}),
        lambda: laboratory.change_settings(administrator, {"name": "Moved Lab", "time_zone": "Asia/Tehran"}),
        lambda: review.keep_result(supervisor, Test.objects.get(), "Same fuel"),
        lambda: services.issue(supervisor, sample, steps.PASSWORD, "Corrected"),
        lambda: review.withdraw(supervisor, Test.objects.get(), "Retest"),
    ]
    for number, correct in enumerate(corrections):
        correct()
        assert faults() == "", number


def test_two_clients_of_one_name_are_told_apart(analyst, supervisor, customer):
    namesake = clients.save_client(analyst, Client(), {"name": customer.name, "address": "Elsewhere"})
    sample = steps.new_sample(analyst, namesake)
    steps.pdf_of(steps.certified(analyst, supervisor, sample))
    requests.change_request(analyst, sample.request, {"client": customer})
    assert faults() == ""


def test_a_formula_corrected_by_a_later_version_is_listed_apart(certificate, monkeypatch, capsys):
    calculate = HeatEstimate.calculate

    def corrected(self, inputs):
        values = calculate(self, inputs).values
        return Outcome({**values, "reported": {**values["reported"], "net_mj_kg": "42.00"}, "new_field": 1})

    monkeypatch.setattr(HeatEstimate, "calculate", corrected)
    assert "recalculating gives another result" in faults()
    for module in (results, certificates):
        monkeypatch.setattr(module, "VERSION", "99.0")
    call_command("verify")
    output = capsys.readouterr().out
    assert "differently by this version" in output and 'and is "42.00"' in output and "new_field" not in output

    Client.objects.update(name="Other")
    assert "client was" in faults()
