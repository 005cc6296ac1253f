"""A run is kept as a draft between weighing and titration."""

import pytest
from django.urls import reverse

from calorimetry.models import Draft, Run
from lab import days, history
from lab.errors import Refused
from lab.models import User
from lab.services import entry
from tests.calorimetry import steps
from tests.calorimetry.steps import ago, current, gross, log_file
from tests.calorimetry.test_run_form import BENZOIC, FUEL, Form
from tests.steps import approved


@pytest.fixture
def form(analyst, calibration, test, as_user):
    return Form(as_user(analyst), reverse("calorimetry:fuel_run_add", args=[test.pk]))


def test_another_analyst_finishes_it_in_another_language(form, analyst, new_user, test, as_user):
    form.send(draft="", sample_g="0.600", oxygen="absolute", oxygen_mpa="3.040", room_c="2x")
    assert not Run.objects.filter(test=test).exists()
    address = Draft.objects.get().get_absolute_url()
    assert all(address in form.browser.get(page).text for page in ("/", test.method.entry_url(test)))
    other = new_user("analyst", "second")
    User.objects.filter(pk=other.pk).update(language="es")
    later = Form(as_user(other), address)
    assert [later.held()[name] for name in ("sample_g", "oxygen_mpa", "room_c")] == ["0.600", "3,040", "2x"]
    later.send(rise_c="2,76", final_c="25", titrant_ml="0", wire="platinum", room_c="24")
    run = Run.objects.get(test=test)
    assert (gross(test), run.editor_ids) == ("46.000", [analyst.pk, other.pk])
    assert not Draft.objects.waiting().exists()
    assert form.browser.get(address).url == run.get_absolute_url()


def test_whoever_typed_into_the_draft_cannot_approve(analyst, supervisor, form, test, as_user):
    Form(as_user(supervisor), form.address).send(draft="", sample_g="0.6")
    Form(form.browser, Draft.objects.get().get_absolute_url()).send(**FUEL)
    with pytest.raises(Refused, match="another supervisor"):
        approved(supervisor, entry.submit(analyst, test))


def test_it_keeps_its_trace_and_its_time(analyst, supervisor, as_user):
    calibration = steps.new_calibration(supervisor, "isoperibol")
    form = Form(as_user(analyst), reverse("calorimetry:benzoic_run_add", args=[calibration.pk]))
    form.upload(log_file(3, interval_s=30))
    form.send(draft="", fired_at=days.show_moment(ago(2)))
    Form(form.browser, Draft.objects.get().get_absolute_url()).send(**BENZOIC)
    run = Run.objects.get()
    assert (run.fired_at, run.results["rise_c"]) == (ago(2), pytest.approx(3, rel=0.001))


def test_a_double_click_keeps_one_and_a_second_tab_is_told(form):
    typed = form.held() | {"draft": "", "sample_g": "0.6"}
    assert [form.browser.post(form.address, typed).status_code for _ in range(2)] == [302, 302]
    one, other = (Form(form.browser, Draft.objects.get().get_absolute_url()) for _ in range(2))
    one.send(draft="", sample_g="0.61")
    assert "What you typed is still here" in other.send(draft="", sample_g="0.62").text
    assert Draft.objects.get().numbers["sample_g"] == "0.61"
    one = Form(form.browser, one.address)
    one.send(**FUEL)
    assert "saved already" in other.send(draft="").text


def test_a_test_waits_for_its_draft_which_is_discarded_with_a_reason(analyst, calibration, form, test):
    steps.fuel(analyst, test, calibration)
    form.send(draft="", sample_g="0.6123")
    draft = Draft.objects.get()
    left_open = Form(form.browser, draft.get_absolute_url())
    typed = {"version": current(test).version, "sulfur": "0", "sulfur_method": "ASTM D4294", "submit": ""}
    assert "still a draft" in form.browser.post(test.method.entry_url(test), typed).text
    with pytest.raises(Refused, match="still a draft"):  # as the API and the worksheet submit
        entry.submit(analyst, test)
    form.browser.post(reverse("calorimetry:draft_discard", args=[draft.pk]), {"version": 1, "reason": "Spilt"})
    discarded, saved = history.of(test.item)[:2]
    assert (discarded.reason, saved.changes["sample_g"]) == ("Spilt", [None, "0.6123"])
    assert "0.6123" in form.browser.get(test.item.get_absolute_url()).text
    assert "finished or discarded" in left_open.send(**FUEL).text
