import pytest
from django.utils import translation

from certificates import discrepancies, services
from certificates.models import Certificate, Discrepancy
from fuels.conformity.wording import VERDICTS
from fuels.heat import method as estimate
from fuels.models import Product, Specification
from fuels.services import specifications
from fuels.services.samples import change_sample
from fuels.sheets import guess, heat_estimate_inputs
from lab.methods import METHODS
from lab.reading.tables import read_table
from labsite import glossary, messages
from tests.fuels.test_exports import download
from tests.steps import DIESEL, PASSWORD, certified, new_sample, submitted


@pytest.mark.parametrize(
    ("language", "english", "translated", "context", "fault"),
    [
        ("es", "It was withdrawn.", "Fue retirado.", None, "say «Anular», not «retirado»"),
        ("es", "Remove the cup.", "Retire la cápsula.", None, None),
        ("es", "Verdict", "Juicio", None, "say «Dictamen», not «Juicio»"),
        ("fa", "The verdict", "حكم آزمون", None, "say «وضعیت انطباق», not «حكم»"),
        ("fa", "A tight seal", "پلمب محکم", None, None),
        ("fa", "Imports", "درونریزی‌ها", None, "say «وارد کردن از فایل», not «درونریزی»"),
        ("fa", "Gross heat", "گرمای کل", None, "say «گرمای احتراق ناخالص», not «کل»"),
        ("fa", "Gross heat", "گرمای کل", "INSO 19541", None),
        ("fa", "Gross heat", "گرمای ناخالص", "INSO 19541", "say «گرمای احتراق کل», not «ناخالص»"),
    ],
)
def test_a_wrong_word_is_answered_with_the_right_one(language, english, translated, context, fault):
    assert list(glossary.faults(language, english, translated, context)) == ([fault] if fault else [])


def test_the_check_of_the_catalogues_holds_plurals_to_the_glossary_too(tmp_path, monkeypatch):
    entry = 'msgid "Withdrawn"\nmsgid_plural "Some withdrawn"\nmsgstr[0] "Uno anulado"\nmsgstr[1] "Unos retirados"\n'
    (tmp_path / "django.po").write_text(entry)
    monkeypatch.setattr(messages, "catalogue_path", lambda language: tmp_path / "django.po")
    assert list(messages.faults("es", {(None, "Withdrawn"): "Some withdrawn"})) == [
        "the glossary has another word (say «Anular», not «retirados»): Withdrawn"
    ]


def test_every_term_is_given_in_the_three_languages():
    assert {(*term.use, *term.meaning) for term in glossary.terms()} == {("en", "es", "fa") * 2}


def test_each_method_names_gross_heat_as_its_standard_does(db):
    words = {"heat-estimate": "گرمای احتراق کل", "bomb-heat": "گرمای احتراق ناخالص"}
    with translation.override("fa"):
        assert {key: str(METHODS[key].label_of(METHODS[key].gives[0], "")) for key in words} == words


def test_an_export_with_the_former_headings_is_read_as_todays(analyst, customer, new_user, as_user):
    submitted(analyst, new_sample(analyst, customer, description="T-1"))
    today = download(as_user(new_user("viewer", language="fa")), "/exports/samples.csv").decode()
    assert "وضعیت انطباق" in today and "احتراق ناخالص" in today
    former = today.replace("وضعیت انطباق", "حکم").replace("احتراق ناخالص", "احتراق کل")
    assert heat_estimate_inputs(former.encode()) == [{"sample": "T-1", **DIESEL}]
    assert guess(read_table(former.encode())) == guess(read_table(today.encode()))


@pytest.mark.parametrize("language", ["es", "fa"])
def test_new_words_neither_flag_a_certificate_nor_count_as_a_change(
    analyst, supervisor, customer, monkeypatch, language
):
    specifications.state_uncertainties(supervisor, {"heat-estimate.gross_mj_kg": {"uncertainty": "0.10"}})
    limits = {"limits": {"gross_mj_kg": {"minimum": "45.62"}}, "rule": "guard-band"}
    values = {"name": "Contract", "product": Product.objects.get(name="Diesel"), "is_usual": True, **limits}
    specifications.save_specification(supervisor, Specification(), values)
    sample = new_sample(analyst, customer, language=language, description="Tank 4")
    with monkeypatch.context() as former:
        former.setitem(VERDICTS, "conditional-fail", "No conforme condicional")
        former.setattr(estimate, "GROSS_LABEL", "A former label")
        printed = str(certified(analyst, supervisor, sample).snapshot)
    assert "No conforme condicional" in printed and "A former label" in printed
    discrepancies.compare(Certificate.objects.all())
    assert not Discrepancy.objects.exists()
    change_sample(analyst, sample, {"description": "Tank 5"})
    changes = services.issue(supervisor, sample, PASSWORD, "Another tank").snapshot["issue"]["changes"]
    assert [(each["old"], each["new"]) for each in changes] == [("Tank 4", "Tank 5")]
