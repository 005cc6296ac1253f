from datetime import UTC, date, datetime, time
from unittest.mock import patch

import pytest
from django.utils import translation

from certificates import differences, discrepancies
from certificates.models import Certificate, Discrepancy
from certificates.summaries import services as summaries
from fuels.models import Product, Sample
from fuels.services.samples import change_sample
from lab import history, history_wording
from lab.errors import Refused
from lab.models import Lab, OwnField
from lab.reading.dates import parse_minute
from lab.services.laboratory import change_settings
from lab.services.own_fields import save_field
from lab.services.requests import change_request
from labsite.operations.verifying import certificates as verifying
from labsite.operations.verifying.report import Report
from standards.findings import Refusal
from tests.steps import PASSWORD, certified, new_sample, pages_of, pdf_of

VALUES = {"seal": "00417", "volume": "1.50", "loaded_on": "2026-03-21", "container": "Glass"}


def registration(customer, **sample):
    typed = {"product": Product.objects.get(name="Diesel").pk, "tests": "heat-estimate", **sample}
    form = {"client": customer.pk, "language": "en", "samples-TOTAL_FORMS": 1, "samples-INITIAL_FORMS": 0}
    return form | {f"samples-0-{name}": value for name, value in typed.items()}


def rows_of(certificate):
    return {row["label"]: row["value"] for party in certificate.snapshot["parties"] for row in party["rows"]}


def differing(certificate):
    return [tuple(each[1:]) for each in differences.of(Certificate.objects.get(pk=certificate.pk), Lab.current())]


def test_values_are_read_as_typed_shown_and_found(fields, analyst, customer, as_user):
    browser = as_user(analyst)
    typed = {"own_seal": " 00417 ", "own_volume": "۱٫۵۰", "own_loaded_on": "۱۴۰۵/۰۱/۰۱", "own_container": "Glass"}
    browser.post("/samples/new/", registration(customer, **typed) | {"own_order_number": "<b>77-A"})
    sample = Sample.objects.get()
    assert (sample.own_fields, sample.request.own_fields) == (VALUES, {"order_number": "<b>77-A"})
    page = browser.get(sample.get_absolute_url()).text
    assert "<dt>Seal</dt><dd>\u206800417" in page
    assert "<dt>Order number</dt><dd>\u2068&lt;b&gt;77-A" in page
    for query in ("۰۰۴۱۷", "77-a", "vidrio", "1,50", "1405/01/01"):
        assert sample.number in browser.get("/samples/", {"q": query}).text, query
    assert sample.number not in browser.get("/samples/", {"q": "00418"}).text
    assert sample.request.number in browser.get("/requests/", {"q": "77-A"}).text


def test_a_value_is_found_after_its_fields_name(fields, analyst, customer, as_user):
    values = [{"tank": "7"}, {"tank": "T-۷"}, {"tank": "17"}, {"tank": "8", "seal": "7"}]
    samples, browser = [new_sample(analyst, customer, own_fields=each) for each in values], as_user(analyst)
    change_request(analyst, samples[2].request, {"own_fields": {"order_number": "A-90"}})
    for query, found in (("Tank 7", [0, 1]), ("مخزن ۷", [0, 1]), ("precinto 7", [3]), ("order number a-90", [2])):
        for address in ("/samples/", "/search/", "/requests/"):
            page = browser.get(address, {"q": query}, follow=True).text
            numbers = [each.request.number if address == "/requests/" else each.number for each in samples]
            assert [at for at, number in enumerate(numbers) if number in page] == found, (query, address)


def test_a_bad_value_is_refused_beside_its_field(fields, analyst, customer, as_user):
    answer = as_user(analyst).post("/samples/new/", registration(customer, own_volume="a lot", own_seal="9"))
    assert list(answer.context["samples"][0].errors) == ["own_volume"]
    assert not Sample.objects.exists()


def test_editing_keeps_old_and_new_and_a_removed_choice(fields, analyst, supervisor, customer, as_user):
    sample = new_sample(analyst, customer, own_fields=VALUES)
    save_field(supervisor, fields["container"], {"choices": ["Tin can"]})
    save_field(supervisor, fields["volume"], {"is_active": False})
    browser = as_user(analyst)
    form = browser.get(sample.edit_url).context["form"]
    shown = {field.name: field.value() or "" for field in form}
    browser.post(sample.edit_url, shown | {"own_seal": "00418", "own_loaded_on": ""})
    sample.refresh_from_db()
    assert sample.own_fields == {"seal": "00418", "volume": "1.50", "container": "Glass"}
    with translation.override("fa"):
        changes = {each.label: (each.old, each.new) for each in history_wording.changes(history.of(sample).first())}
        assert [fact.value for fact in sample.own_facts()] == ["00418", "1.50", "شیشه‌ای"]
    assert changes == {"پلمب": ("00417", "00418"), "تاریخ بارگیری": ("1405/01/01", "")}
    for values, code in (({"container": "Glass"}, "input.not_a_choice"), ({"volume": "2"}, "own_field.retired")):
        with pytest.raises(Refusal) as refusal:
            new_sample(analyst, customer, own_fields=values)
        assert refusal.value.code == code
    assert "own_volume" not in browser.get("/samples/new/").text


def test_a_certificate_answers_for_printed_values_and_not_for_definitions(
    fields, define, analyst, supervisor, customer
):
    sample = new_sample(analyst, customer, language="es", own_fields=VALUES)
    change_request(analyst, sample.request, {"own_fields": {"order_number": "77"}})
    certificate = certified(analyst, supervisor, sample)
    printed = {"Precinto": "00417", "Volumen (L)": "1.50", "Envase": "Vidrio", "Número de pedido": "77"}
    assert printed.items() <= rows_of(certificate).items()
    assert "2026-03-21" not in rows_of(certificate).values()
    assert "00417" in pages_of(pdf_of(certificate))[0]

    save_field(supervisor, fields["seal"], {"name": "Seal tag", "translations": {}, "is_printed": False})
    save_field(supervisor, fields["loaded_on"], {"is_printed": True})
    save_field(supervisor, fields["container"], {"choice_names": {"Glass": {"es": "Cristal"}}, "is_active": False})
    define("Vessel")
    change_sample(analyst, sample, {"own_fields": {"vessel": "Example Star", "loaded_on": "2026-03-22"}})
    discrepancies.compare(Certificate.objects.all())
    assert not Discrepancy.objects.exists()
    assert Sample.objects.filter(search_text__contains="cristal").exists()

    change_sample(analyst, sample, {"own_fields": {"seal": "00418", "tank": "7", "volume": None}})
    change_request(analyst, sample.request, {"own_fields": {"order_number": "78"}})
    assert Discrepancy.objects.get().is_open
    assert sorted(differing(certificate)) == [
        ("Sample · Seal tag", "00417", "00418"),
        ("Sample · Tank", "", "7"),
        ("Sample · Volume (L)", "1.50", ""),
        ("Test request · Order number", "77", "78"),
    ]

    def faults():
        report = Report()
        verifying.check(Certificate.objects.get(), report)
        return report.faults

    assert faults() == []
    Sample.objects.update(own_fields={"container": "Tin can"})
    assert "own.container" in faults()[0]


def test_a_summary_answers_for_the_requests_values_alike(fields, analyst, supervisor, customer):
    sample = new_sample(analyst, customer)
    change_request(analyst, sample.request, {"own_fields": {"order_number": "77"}})
    certified(analyst, supervisor, sample)
    summary = summaries.sign(supervisor, sample.request, PASSWORD)
    save_field(supervisor, fields["order_number"], {"is_printed": False})
    assert differing(summary) == []
    change_request(analyst, sample.request, {"own_fields": {"order_number": "78"}})
    assert differing(summary) == [("Test request · Order number", "77", "78")]


def test_a_field_is_defined_on_its_page(define, supervisor, analyst, as_user):
    browser = as_user(supervisor)
    assert "/fields/" not in browser.get("/").text
    typed = {"name": "ظرف", "level": "sample", "kind": "choice", "choices": "شیشه\r\n\r\n قوطی \r\n"}
    browser.post("/fields/new/", typed)
    browser.post("/fields/new/", typed | {"name": "پلمب", "kind": "text"})
    assert list(OwnField.objects.values_list("key", "choices")) == [("field", ["شیشه", "قوطی"]), ("field_2", [])]
    address = f"/fields/{OwnField.objects.first().pk}/"
    form = browser.get(address).context["form"]
    english = next(field.name for field in form if "قوطی" in str(field.label) and field.name.endswith("_en"))
    browser.post(address, {field.name: field.value() or "" for field in form} | {english: "Can"})
    assert OwnField.objects.first().choice_names == {"قوطی": {"en": "Can"}}
    assert "Can" in browser.get("/fields/").text
    assert "/fields/" in browser.get("/").text


def test_definitions_that_would_mislead_are_refused(fields, define, supervisor, analyst, customer):
    change_sample(analyst, new_sample(analyst, customer, own_fields={"seal": "A1"}), {"own_fields": {"seal": ""}})
    attempts = [
        ("kind", lambda: save_field(supervisor, fields["seal"], {"kind": "number"})),
        ("level", lambda: save_field(supervisor, fields["seal"], {"level": "request"})),
        ("key", lambda: save_field(supervisor, fields["seal"], {"key": "tag"})),
        ("key", lambda: define("Tag", key="seal")),
        ("key", lambda: define("Tag", key="a.b")),
        ("name", lambda: define("PRECINTO")),
        ("name", lambda: define("Lugar de muestreo")),
        ("choices", lambda: define("Shift", kind="choice")),
        ("choices", lambda: define("Shift", kind="choice", choices=["Día", "dia"])),
    ]
    for name, attempt in attempts:
        with pytest.raises(Refused) as refused:
            attempt()
        assert refused.value.field == name
    assert save_field(supervisor, fields["tank"], {"kind": "number"}).kind == "number"


def test_times_as_people_type_them():
    for text in (
        "14:30",
        "۱۴:۳۰",
        "2:30 pm",
        "2:30 p. m.",
        "۲:۳۰ ب.ظ",
        "۲:۳۰ بعد‌از‌ظهر",
        "14.30",
        "1430",
        "14h30",
        "14:30:59",
    ):
        assert parse_minute(text) == time(14, 30), text
    assert [parse_minute(text) for text in ("12 am", "12:05 pm", "00:00")] == [time(0), time(12, 5), time(0)]
    for text in ("14", "14.3", "0.50", "25:00", "14:60", "noon", "14.305"):
        with pytest.raises(Refusal):
            parse_minute(text)


def test_the_time_of_sampling_is_judged_by_the_labs_clock(administrator, analyst, supervisor, customer, as_user):
    change_settings(administrator, {"time_zone": "Asia/Tehran"})
    with patch("django.utils.timezone.now", return_value=datetime(2026, 3, 21, 11, tzinfo=UTC)):  # 14:30 there
        browser = as_user(analyst)
        for typed, name, said in (
            ({"sampled_time": "14:00"}, "sampled_on", "needs its date"),
            ({"sampled_on": "2026-03-21", "sampled_time": "15:00"}, "sampled_time", "in the future"),
            (
                {"sampled_on": "2026-03-21", "sampled_time": "14:00", "received_at": "2026-03-21 09:00"},
                "sampled_time",
                "after",
            ),
        ):
            answer = browser.post("/samples/new/", registration(customer, **typed))
            assert said in answer.context["samples"][0].errors[name][0]
        typed = {"sampled_on": "1405/01/01", "sampled_time": "2:00 pm", "received_at": "2026-03-21"}
        browser.post("/samples/new/", registration(customer, **typed))
        sample = Sample.objects.get()
        assert (sample.sampled_on, sample.sampled_time) == (date(2026, 3, 21), time(14))
        certificate = certified(analyst, supervisor, sample)
        change_sample(analyst, sample, {"sampled_time": time(0)})
    assert differing(certificate) == [("Sample · Time of sampling", "14:00", "00:00")]
    assert history_wording.changes(history.of(sample).first()) == [
        history_wording.Change("Time of sampling", "14:00", "00:00")
    ]
    assert "own_fields" not in certificate.snapshot
