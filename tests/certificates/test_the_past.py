"""Names, clients and properties beside a signature are those of that time, and a later change is flagged."""

import csv
from decimal import Decimal
from importlib import import_module
from io import StringIO
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from boilers.services.boilers import save_boiler
from calorimetry.models import ReferenceLot
from calorimetry.services import calibrations, equipment, runs
from certificates import differences, discrepancies, services
from certificates.models import Certificate, Discrepancy
from fuels.models import Product, Specification
from fuels.services import corrections, specifications
from fuels.services.properties import read_given, set_properties
from fuels.services.samples import change_sample, save_product
from lab import guards, jobs
from lab.errors import Refused
from lab.models import Client, Contact, Lab, StoredFile, User
from lab.reading.inputs import Inputs
from lab.services import clients, entry, instruments, laboratory, people, requests, review
from labsite.operations.verifying import verify
from tests.boilers import steps as boiler_steps
from tests.calorimetry import steps as bomb_steps
from tests.labsite.api.conftest import Api
from tests.steps import PASSWORD, approved, certified, new_sample, submitted

DIFFERS = "Differs from the records"


@pytest.fixture
def other(analyst):
    return clients.save_client(analyst, Client(), {"name": "Other Terminal"})


def page(browser, address):
    return browser.get(address).content.decode()


def exported(browser, address):
    text = b"".join(browser.get(address).streaming_content).decode("utf-8-sig")
    return list(csv.DictReader(StringIO(text)))


def fresh(certificate):
    return Certificate.objects.get(pk=certificate.pk)


def differing(certificate):
    return [(each.old, each.new) for each in differences.of(fresh(certificate), Lab.current())]


def test_a_moved_request_leaves_the_certificate_with_its_client(
    certificate, sample, analyst, supervisor, other, as_user
):
    first = sample.request.client
    requests.change_request(analyst, sample.request, {"client": other})
    browser = as_user(supervisor)
    heading, _card, rest = page(browser, certificate.get_absolute_url()).partition('id="differences"')
    assert "Test Refinery" in heading
    assert "Other Terminal" not in heading
    assert all(text in rest for text in ("Test Refinery", "Other Terminal", "Amend", "Keep it as issued"))
    assert "Other Terminal" not in page(browser, "/certificates/").partition("<tbody>")[2]
    (row,) = exported(browser, "/exports/certificates.csv")
    assert (row["Client"], row[DIFFERS]) == ("Test Refinery", "Yes")
    assert exported(browser, "/exports/samples.csv")[0]["Client"] == "Test Refinery"
    assert "Amend it, or keep it as issued" in page(browser, "/")
    assert DIFFERS in page(browser, sample.get_absolute_url())
    for address in ("/samples/", sample.tests.get().get_absolute_url()):
        assert "Issued to: \u2068Test Refinery" in page(browser, address)
    api = Api(analyst)
    assert api.get(f"certificates?client={other.pk}")["items"] == []
    (listed,) = api.get(f"certificates?client={first.pk}&differs=yes")["items"]
    assert (listed["client_name"], listed["awaits_decision"]) == ("Test Refinery", True)
    line = {"label": "Client · Name", "printed": "Test Refinery", "recorded": "Other Terminal"}
    assert line in api.get(f"certificates/{certificate.pk}")["differences"]

    amended = services.issue(supervisor, sample, PASSWORD, "Wrong client")
    assert (amended.client, amended.awaits_decision, Discrepancy.objects.count()) == (other, False, 0)
    assert [row["Client"] for row in exported(browser, "/exports/certificates.csv")] == [
        "Other Terminal",
        "Test Refinery",
    ]
    assert verify().faults == []


def test_a_renamed_account_keeps_its_name_on_what_it_signed(sample, analyst, supervisor, administrator, as_user):
    test = submitted(analyst, sample)
    people.save_user(administrator, analyst, {"full_name": "New Holder", "username": "new", "job_title": "Trainee"})
    people.change_own(analyst, {"signature": StoredFile.keep("signature.png", b"new", "image/png")})
    approved(supervisor, test)
    people.save_user(administrator, supervisor, {"full_name": "Next Supervisor"})
    amended = services.issue(User.objects.get(pk=supervisor.pk), sample, PASSWORD, "Asked for")
    signed = [
        (line["name"], line["job_title"], line["image"]) for line in amended.snapshot["sections"][0]["signatures"]
    ]
    assert signed == [("The Analyst", "", None), ("The Supervisor", "", None)]
    assert (amended.snapshot["issue"]["signature"]["name"], amended.snapshot["issue"]["changes"]) == (
        "Next Supervisor",
        [],
    )
    browser = as_user(administrator)
    shown = page(browser, sample.get_absolute_url())
    assert "The Analyst" in shown
    assert "New Holder" not in shown
    assert "The Supervisor" in page(browser, amended.replaces.get_absolute_url())
    authorised = [row["Issue authorised by"] for row in exported(browser, "/exports/certificates.csv")]
    assert authorised == ["Next Supervisor", "The Supervisor"]
    told = Api(administrator).get(f"tests/{test.pk}")
    assert (told["submitted_by"], told["approved_by"]) == ("The Analyst", "The Supervisor")
    assert verify().faults == []


def test_an_upgrade_reads_earlier_names_from_the_history(sample, analyst, administrator):
    people.save_user(administrator, analyst, {"translations": {"es": {"full_name": "Analista"}}})
    test = submitted(analyst, sample)
    people.save_user(administrator, analyst, {"full_name": "Second", "job_title": "Chemist", "translations": {}})
    people.save_user(administrator, analyst, {"full_name": "Third"})
    User.objects.update(earlier_names=[])
    import_module("lab.migrations.0012_earlier_names_and_sent_forms").read_history(apps, None)
    then = User.objects.get(pk=analyst.pk).as_of(test.submitted_at)
    assert (then.full_name, then.job_title, then.translations) == ("The Analyst", "", {"es": {"full_name": "Analista"}})


def test_each_printed_thing_is_flagged_and_unflagged(certificate, sample, analyst, administrator):
    order = sample.request
    contact = clients.save_contact(analyst, Contact(client=order.client), {"name": "Buyer"})
    for change, name, old, new, line in [
        (lambda v: change_sample(analyst, sample, v), "description", "Tank 4", "Tank 5", ("Tank 4", "Tank 5")),
        (lambda v: change_sample(analyst, sample, v), "condition", "", "Open", ("Not stated", "Open")),
        (lambda v: requests.change_request(analyst, order, v), "reference", "", "PO 1", ("", "PO 1")),
        (lambda v: requests.change_request(analyst, order, v), "contact", None, contact, ("", "Buyer")),
        (lambda v: requests.change_request(analyst, order, v), "language", "en", "es", ("English", "Español")),
        (lambda v: clients.save_client(analyst, order.client, v), "address", "2 Test Road", "3", ("2 Test Road", "3")),
        (lambda v: save_product(administrator, sample.product, v), "name", "Diesel", "Gas oil", ("Diesel", "Gas oil")),
        (lambda v: laboratory.change_settings(administrator, v), "accreditation", "", "No. 1", ("", "No. 1")),
    ]:
        change({name: new})
        assert (fresh(certificate).awaits_decision, differing(certificate)) == (True, [line])
        change({name: old})
        assert not fresh(certificate).awaits_decision
    laboratory.change_settings(administrator, {"time_zone": "Pacific/Kiritimati", "calendar": "jalali"})
    requests.change_request(analyst, order, {"due_on": certificate.issued_at.date()})
    assert differing(certificate) == []
    requests.change_request(analyst, order, {"heat_unit": "kcal_kg"})
    assert fresh(certificate).awaits_decision


def test_a_kept_certificate_is_asked_about_again_only_for_a_further_change(
    certificate, sample, analyst, supervisor, as_user
):
    browser, address = as_user(supervisor), f"/certificates/{certificate.pk}/keep/"
    change_sample(analyst, sample, {"description": "Tank four"})
    seen = browser.get(address).context["form"].initial["digest"]
    change_sample(analyst, sample, {"description": "Tank IV"})
    assert "changed after you opened" in browser.post(address, {"digest": seen, "reason": "Same tank"}).text
    seen = browser.get(address).context["form"].initial["digest"]
    assert browser.post(address, {"digest": seen, "reason": "Same tank"}).status_code == 302
    change_sample(analyst, sample, {"storage_place": "Shelf 1"})
    assert not fresh(certificate).awaits_decision
    assert all(
        text in page(browser, certificate.get_absolute_url()) for text in ("Tank IV", "has kept it", "Same tank")
    )
    with pytest.raises(Refused, match="needs no such decision"):
        discrepancies.keep(supervisor, certificate, "Again")
    change_sample(analyst, sample, {"sampler": "Driver"})
    assert fresh(certificate).awaits_decision
    assert verify().faults == []


def test_many_are_compared_by_a_job_and_kept_at_once(analyst, supervisor, administrator, customer, monkeypatch):
    issued = [certified(analyst, supervisor, new_sample(analyst, customer)) for _each in range(3)]
    change_sample(analyst, issued[2].item.specific, {"description": "Tank 2"})
    monkeypatch.setattr(discrepancies, "AT_ONCE", 2)
    monkeypatch.setitem(jobs.HANDLERS, "certificates.render", jobs.Handler("", lambda key: None, 1))
    laboratory.change_settings(administrator, {"phone": "555"})
    assert not fresh(issued[0]).awaits_decision
    jobs.run_due()
    assert [fresh(each).awaits_decision for each in issued] == [True, True, True]
    discrepancies.keep(supervisor, issued[0], "A new telephone", and_alike=True)
    assert [fresh(each).awaits_decision for each in issued] == [False, False, True]
    assert issued[1].item.events.filter(action="certificate_kept", reason="A new telephone").count() == 1


def test_a_changed_property_is_shown_as_the_result_used_it(certificate, sample, analyst, supervisor, as_user):
    set_properties(analyst, sample, read_given(Inputs({"sulfur_mg_kg": "700"})))
    browser = as_user(supervisor)
    assert discrepancies.awaiting_decision(Certificate.objects.all()).get() == certificate
    assert all(text in page(browser, certificate.get_absolute_url()) for text in ("700", "Keep the result"))
    review.keep_result(supervisor, sample.tests.get(), "A later determination")
    assert not fresh(certificate).awaits_decision
    assert (
        "700"
        in page(browser, certificate.get_absolute_url()).partition('id="differences"')[2].partition("</section>")[0]
    )
    (row,) = exported(browser, "/exports/samples.csv")
    assert [value for name, value in row.items() if name.startswith("Sulfur") and value] == ["0.05"]
    told = Api(analyst).get(f"samples/{sample.pk}")
    assert (told["properties"]["sulfur_mg_kg"], told["properties_as_approved"]["sulfur_pct"]) == ("700", "0.05")


def test_a_printed_limit_or_uncertainty_that_is_corrected_is_flagged(analyst, supervisor, customer):
    values = {"name": "Contract", "product": Product.objects.get(name="Diesel"), "is_usual": True, "rule": "simple"}
    contract = specifications.save_specification(
        supervisor, Specification(), values | {"limits": {"sulfur_pct": {"maximum": "0.50"}}}
    )
    specifications.state_uncertainties(supervisor, {"heat-estimate.net_mj_kg": {"uncertainty": "0.10"}})
    whole = certified(analyst, supervisor, new_sample(analyst, customer))
    waiting = new_sample(analyst, customer, "heat-estimate", "flash-point")
    approved(supervisor, submitted(analyst, waiting))
    partial = services.issue(supervisor, waiting, PASSWORD)
    assert differing(whole) == differing(partial) == []

    contract = specifications.save_specification(supervisor, contract, {"limits": {"sulfur_pct": {"maximum": "0.05"}}})
    corrections.apply(supervisor, contract, "A slip")
    assert (fresh(whole).awaits_decision, fresh(partial).awaits_decision, differing(whole)) == (False, True, [])
    assert any("0.50" in old and "0.05" in new for old, new in differing(partial))
    specifications.state_uncertainties(supervisor, {"heat-estimate.net_mj_kg": {"uncertainty": "0.20"}})
    assert (fresh(whole).awaits_decision, differing(whole)) == (True, [("U = 0.10 (k = 2)", "U = 0.20 (k = 2)")])


def test_an_earlier_versions_layout_is_no_difference(certificate, sample, analyst, supervisor):
    snapshot = certificate.snapshot
    del snapshot["software_version"], snapshot["table"]
    rows = snapshot["parties"][1]["rows"]
    rows[:] = [
        row | {"value": row["value"].replace("Not stated", "Unknown")} for row in rows if row["key"] != "sampled_on"
    ]
    with guards.lifted():
        Certificate.objects.update(snapshot=snapshot, client=None, client_name="", summary="")
        fill = import_module("certificates.migrations.0004_fill_as_printed").fill
        fill(apps, SimpleNamespace(connection=connection))
    assert (fresh(certificate).client_name, fresh(certificate).summary) == ("Test Refinery", "Diesel · Tank 4")
    assert Discrepancy.objects.get().is_due
    jobs.HANDLERS["certificates.compare"].work("upgrade")
    assert not Discrepancy.objects.exists()
    change_sample(analyst, sample, {"condition": "Leaking"})
    assert differing(certificate) == [("Unknown", "Leaking")]


def test_a_boiler_report_follows_the_same_rule(analyst, supervisor, customer, other, as_user):
    test = boiler_steps.new_test(analyst, customer)
    test = boiler_steps.with_gas_case(analyst, test, boiler_steps.new_instruments(supervisor))
    approved(supervisor, entry.submit(analyst, test))
    report = Certificate.objects.get()
    assert differing(report) == []
    save_boiler(analyst, test.item.specific.boiler, {"name": "Boiler 2", "rated_output_kw": Decimal(5200)})
    clients.save_client(analyst, customer, {"name": "Renamed"})
    assert differing(report) == [("Test Refinery", "Renamed"), ("Boiler 1", "Boiler 2")]
    (row,) = exported(as_user(analyst), "/exports/boiler-tests.csv")
    assert (row["Boiler"], row["Client"], fresh(report).awaits_decision) == ("Boiler 1", "Test Refinery", True)


def test_a_calibration_record_follows_the_same_rule(analyst, supervisor, administrator, as_user):
    calibration = bomb_steps.approved_calibration(analyst, supervisor)
    record = services.latest(calibration)
    bomb_steps.benzoic(analyst, calibration, 10001, bomb_steps.ago(2))
    assert differing(record) == []
    instruments.save_instrument(supervisor, calibration.calorimeter.instrument, {"name": "CAL-2"})
    assert (differing(record), fresh(record).awaits_decision) == ([("CAL", "CAL-2")], True)
    assert f"/calibrations/{calibration.pk}/reissue/" in page(as_user(supervisor), record.get_absolute_url())

    people.save_user(administrator, analyst, {"full_name": "New Holder"})
    record = calibrations.reissue(supervisor, calibration, PASSWORD, "Renamed", language="en")
    assert {row["key"]: row["value"] for row in record.snapshot["sections"][0]["rows"]}["analysts"] == "The Analyst"
    assert not record.awaits_decision
    equipment.save_lot(supervisor, ReferenceLot.objects.first(), {"certificate": "C-77"})
    discrepancies.keep(supervisor, record, "Its number was added")
    runs.exclude(supervisor, calibration.runs.order_by("pk").last(), "Spilt")
    assert fresh(record).awaits_decision
    assert differing(record)[-1][1].endswith("Excluded")
    assert verify().faults == []


def test_a_bomb_retest_that_changes_one_thing_names_only_that(analyst, supervisor, customer):
    calibration, test = bomb_steps.approved_calibration(analyst, supervisor), bomb_steps.bomb_test(analyst, customer)
    bomb_steps.fuel(analyst, test, calibration)
    retest = review.withdraw(supervisor, approved(supervisor, entry.submit(analyst, test)), "The remark was left out")
    approved(supervisor, entry.submit(analyst, entry.enter(analyst, retest, retest.entry, remarks="Hazy")))
    assert services.latest(test.item).snapshot["issue"]["changes"] == [{"label": "Remarks", "old": "", "new": "Hazy"}]
