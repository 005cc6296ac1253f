import pytest

from labsite import messages
from labsite.catalogues import isolated

LRI, FSI, PDI = "\u2066", "\u2068", "\u2069"


@pytest.mark.parametrize(
    ("written", "compiled"),
    [
        ("چگالی در 15 °C", f"چگالی در {LRI}15 °C{PDI}"),
        ("مانند 2026-03-21.", f"مانند {LRI}2026-03-21{PDI}."),
        ("چگالی %(d)s kg/m³ است", f"چگالی {LRI}%(d)s kg/m³{PDI} است"),
        ("ویرایش %(name)s", f"ویرایش {FSI}%(name)s{PDI}"),
        ("%(test)s: %(reason)s", f"{FSI}%(test)s{PDI}: {FSI}%(reason)s{PDI}"),
        ("تا 5 مگابایت", "تا 5 مگابایت"),
    ],
)
def test_numbers_units_and_placeholders_are_fenced_off_in_persian(written, compiled):
    assert isolated(written) == compiled


def test_messages_are_found_in_templates_and_f_strings():
    assert {(None, "Approve and sign"), (None, "Mean"), ("page x of y", "of")} <= set(messages.in_source())


def test_the_check_reports_what_is_untranslated_fuzzy_unused_or_broken(tmp_path, monkeypatch):
    (tmp_path / "django.po").write_text(
        '#, fuzzy\nmsgid "b"\nmsgstr "B"\n\nmsgid "c %(n)s"\nmsgstr "C"\n\nmsgid "gone"\nmsgstr "G"\n'
    )
    monkeypatch.setattr(messages, "catalogue_path", lambda language: tmp_path / "django.po")
    faults = messages.faults("es", {(None, "a"): "", (None, "b"): "", (None, "c %(n)s"): ""})
    assert list(faults) == ["no longer used: gone", "untranslated: a", "fuzzy: b", "placeholders differ: c %(n)s"]
