"""Approving on a phone, by touch."""

from django.utils import translation
from django.utils.translation import gettext as _
from playwright.sync_api import expect

from lab.models import User
from tests.fuels.analysis import whole_sample
from tests.steps import PASSWORD

PHONE = {"viewport": {"width": 390, "height": 740}, "is_mobile": True, "has_touch": True}


def test_a_supervisor_sees_a_failure_and_signs(open_page, analyst, supervisor, customer, assert_accessible, settings):
    settings.HAS_WORKER = True  # the PDF is not needed here
    sample = whole_sample(analyst, supervisor, customer, "fa")
    User.objects.update(language="fa")
    translation.activate("fa")
    page = open_page(supervisor, **PHONE)
    page.goto("/review/")
    assert_accessible(page)
    sign = page.get_by_role("button", name=_("Approve and sign"))
    expect(sign).to_be_in_viewport(ratio=1)

    page.locator("[data-tick-these]").tap()
    failed = page.locator(f"#test-{sample.tests.get(method_key='flash-point').pk}")
    failed.locator("[name=acknowledge]").tap()
    failed.locator("[name=approve]").check()
    for shown in (".result", ".limit", ".judged-fail"):
        expect(failed.locator(shown)).to_be_in_viewport(ratio=0.99)
    assert failed.locator("[name=approve]").bounding_box()["width"] >= 24
    assert page.evaluate("[scrollX, document.documentElement.scrollWidth]") == [0, 390]
    page.fill("[name=password]", PASSWORD)
    with page.expect_navigation():
        sign.tap()
    assert sample.certificates.count() == 1
