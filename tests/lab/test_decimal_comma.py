import html
import re
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import translation

from boilers.forms.readings import PointsField
from certificates import differences, rendering, services
from certificates.models import Certificate
from fuels import labels
from fuels.models import Sample
from fuels.services.samples import change_sample
from lab import decimal_comma, item_search
from lab.forms.fields import MeasuredField
from lab.models import Event, Item, Lab, OwnField, User
from lab.reading.text import without_marks
from lab.services import laboratory
from lab.services.own_fields import save_field
from lab.templatetags.lab import words
from tests.steps import PASSWORD, certified, entry_form, new_sample, pages_of, pdf_of

# By ASTM D4868, the gross heat of `tests.steps.DIESEL` is 45.59 MJ/kg.


@pytest.fixture
def comma():
    with decimal_comma.chosen(True), translation.override("es"):
        yield


@pytest.fixture
def choose(administrator, analyst, supervisor):
    User.objects.update(language="es")
    return lambda is_chosen=True: laboratory.change_settings(administrator, {"decimal_comma": is_chosen})


def text_of(markup):
    return " ".join(without_marks(html.unescape(re.sub("<[^>]+>", " ", markup))).split())


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        ("45.59 MJ/kg, -0.5 °C y &lt;0.001 %.", "45,59 MJ/kg, -0,5 °C y &lt;0,001 %."),
        ("de 2.5 a 3.55.", "de 2,5 a 3,55."),
        ("0.5-1.5 y 8.792×10⁻⁶", "0,5-1,5 y 8,792×10⁻⁶"),
        ("a los 1.2, 3.4, 5 min", "a los 1,2; 3,4; 5 min"),
        ("filas 1, 2, 3: 0.5", "filas 1, 2, 3: 0,5"),
        ("1 − (5.2) / 3", "1 − (5,2) / 3"),
        ("max(0.5, x)", "max(0,5; x)"),
        ("s = 0.0021, x = 0", "s = 0,0021; x = 0"),
        ("Margen de ISO 4259 (0.59 R)", "Margen de ISO 4259 (0,59 R)"),
        ("ISO 8217 0.50 %", "ISO 8217 0,50 %"),
        ("no estable (6.2): 0.5 puntos", "no estable (6.2): 0,5 puntos"),
        ('<b title="0.5" data-x="0.5">0.5</b>', '<b title="0,5" data-x="0.5">0,5</b>'),
    ],
)
def test_decimal_numbers_take_the_comma(comma, written, shown):
    assert decimal_comma.in_html(written) == shown


@pytest.mark.parametrize(
    "text",
    [
        "ISO/IEC 17025 7.8",
        "EPA 200.7",
        "API MPMS 11.1-2004",
        "el apartado 9.10, 6.2.1 y A.5.2",
        "Joulebook 0.2.0",
        "24.12.2026",
        "T-3.2",
        "http://10.0.0.1:8000/v/1.2",
        "lab3.2@example.org",
        "corrida 2.5.csv",
        "«1.2.» no es un número, ni «3.4 x»",
        '<input value="1.5"><textarea>1.5</textarea><style>p { margin: 1.5mm }</style><path d="M1.5 2.5"/>',
    ],
)
def test_what_is_no_decimal_number_stays(comma, text):
    assert decimal_comma.in_html(text) == text


@pytest.mark.parametrize("typed", ["Tank 3.2", "3.2", "0.5 L", "1.2, 3.4"])
def test_words_stay_as_typed(comma, typed):
    assert decimal_comma.in_html(f"{words(typed)} 3.2") == f"\u2068{typed}\u2069 3,2"


@pytest.mark.parametrize("stored", ["1.200", "845.300", "0.05", "-47.0", "1200"])
def test_a_field_reads_back_what_it_shows(comma, stored):
    field = MeasuredField()
    shown = field.prepare_value(Decimal(stored))
    assert (shown, str(field.clean(shown))) == (stored.replace(".", ","), stored)


def test_the_points_of_a_traverse_are_read_back(comma):
    shown = PointsField().shown(["1.200", "3.4"])
    assert (shown, PointsField().clean(shown)) == ("1,200; 3,4", [Decimal("1.200"), Decimal("3.4")])


@pytest.mark.parametrize(("language", "is_chosen"), [("es", True), ("en", False), ("fa", False)])
def test_a_new_lab_starts_by_its_language(db, language, is_chosen):
    lab = {"name": "Lab", "address": "Street", "language": language}
    laboratory.set_up(lab, {"username": "administrator", "full_name": "Administrator"}, PASSWORD)
    assert Lab.current().decimal_comma is is_chosen


def test_a_spanish_certificate_has_one_mark(choose, analyst, supervisor, customer, client):
    choose()
    sample = new_sample(analyst, customer, language="es", description="Tank 3.2", sampling_place="4.5")
    certificate = certified(analyst, supervisor, sample)
    printed = " ".join(pages_of(pdf_of(certificate)))
    assert "45,59" in printed
    assert "±0,35 MJ/kg" in printed
    assert sorted(re.findall(r"[0-9]+\.[0-9]+", printed)) == ["3.2", "4.5"]
    assert certificate.snapshot["sections"][0]["figures"][0]["value"] == "45.59"

    choose(False)
    assert "45,59" in rendering.render_html(certificate.snapshot)
    assert "45,59" in client.get(reverse("certificates:verify", args=[certificate.code]), {"lang": "en"}).text
    assert differences.of(certificate, Lab.current()) == []


@pytest.mark.parametrize(("language", "is_issued_first"), [("es", True), ("en", False), ("fa", False)])
def test_other_certificates_keep_the_point(choose, analyst, supervisor, customer, as_user, language, is_issued_first):
    choose(not is_issued_first)
    certificate = certified(analyst, supervisor, new_sample(analyst, customer, language=language))
    choose()
    with translation.override("es"), Lab.current().localised():
        drawn = decimal_comma.in_document(rendering.render_html(certificate.snapshot))
    for markup in (drawn, as_user(analyst).get(certificate.get_absolute_url()).text):
        assert "45.59" in text_of(markup)
        assert "45,59" not in text_of(markup)
    assert not Certificate.objects.filter(discrepancy__isnull=False).exists()
    assert services.propose(certificate.item, Lab.current()).changes == []


def test_an_amendment_leaves_changed_words_alone(choose, analyst, supervisor, customer, as_user):
    choose()
    sample = new_sample(analyst, customer, language="es", description="3.2")
    certified(analyst, supervisor, sample)
    change_sample(supervisor, Sample.objects.get(), {"description": "Tank 3.3"})
    shown = text_of(as_user(supervisor).get(reverse("certificates:issue", args=[sample.pk])).text)
    assert "3.2 Tank 3.3" in shown
    assert "3,2" not in shown
    assert "45,59" in shown


def test_pages_follow_the_choice_and_the_language(choose, analyst, supervisor, customer, as_user):
    sample = new_sample(analyst, customer, description="Tank 3.2")
    certified(analyst, supervisor, sample)
    browser = as_user(analyst)
    assert "45,59" not in browser.get(sample.get_absolute_url()).text
    choose()
    shown = text_of(browser.get(sample.get_absolute_url()).text)
    assert "45,59" in shown
    assert set(re.findall(r"\S*[0-9]\.[0-9]\S*", shown)) == {"3.2"}
    User.objects.update(language="fa")
    assert "45,59" not in browser.get(sample.get_absolute_url()).text


def test_saving_a_form_as_it_is_shown_changes_nothing(choose, analyst, customer, as_user):
    choose()
    test, browser = new_sample(analyst, customer).tests.get(), as_user(analyst)
    address = test.method.entry_url(test)
    browser.post(address, entry_form(test, density="845,300", sulfur="1,200"))
    test.refresh_from_db()
    assert (test.inputs["density_kg_m3"], test.inputs["sulfur_pct"]) == ("845.300", "1.200")
    shown = dict(re.findall(r'name="(density|sulfur|water|ash)" value="([^"]*)"', browser.get(address).text))
    assert shown == {"density": "845,300", "sulfur": "1,200", "water": "0,05", "ash": "0,01"}
    events = Event.objects.count()
    assert browser.post(address, entry_form(test, **shown)).status_code == 302
    assert Event.objects.count() == events


def test_search_takes_either_mark(analyst, supervisor, customer):
    tested, named = (new_sample(analyst, customer, description=name) for name in ("Silo", "Tank 13.25"))
    certified(analyst, supervisor, tested)
    for query, found in {"45,59": [tested], "45.59": [tested], "45,58": [], "tank 13,25": [named]}.items():
        assert [item.pk for item in Item.objects.filter(item_search.condition(query))] == [one.pk for one in found]


def test_a_records_number_is_no_decimal(choose, analyst, supervisor, customer, as_user):
    choose()
    sample = new_sample(analyst, customer, language="es")
    Item.objects.update(number="26.0012")
    sample.refresh_from_db()
    certificate, browser = certified(analyst, supervisor, sample), as_user(analyst)
    shown = [browser.get(address).text for address in ("/samples/", sample.get_absolute_url())]
    for text in map(text_of, [*shown, rendering.render_html(certificate.snapshot)]):
        assert ("26.0012" in text, "26,0012" in text, "45,59" in text) == (True, False, True)


def test_a_procedures_number_and_an_own_fields_name_are_no_decimals(choose, analyst, supervisor, customer):
    choose()
    field = save_field(supervisor, OwnField(), {"name": "Válvula 2.1"})
    sample = new_sample(analyst, customer, language="es", own_fields={field.key: "abierta"})
    text = text_of(rendering.render_html(certified(analyst, supervisor, sample, sulfur_method="5.3").snapshot))
    assert [said for said in ("Válvula 2.1", "se determinó por 5.3", "45,59") if said not in text] == []


def test_a_label_is_as_typed(comma, analyst, customer):
    sample = new_sample(analyst, customer, description="12.5")
    assert "12.5" in pages_of(labels.labels_pdf([sample], labels.STOCKS["roll"]))[0]
