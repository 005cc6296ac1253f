import re

from django.db import transaction

from certificates import rendering
from certificates.models import Certificate
from labsite.demo import analyses, set_up
from tests.steps import pages_of


def test_the_demo_holds_three_whole_certificates_of_one_page(db, settings):
    settings.HAS_WORKER = True
    with transaction.atomic():
        demo = set_up("https://lab.example.org")
        with demo.lab.localised():
            analyses.add(demo)
    diesel, marine, jet = Certificate.objects.order_by("pk")[:3]
    assert [(each.language, each.item.verdict) for each in (diesel, marine, jet)] == [
        ("en", "pass"),
        ("fa", "fail"),
        ("es", "pass"),
    ]
    for each in (diesel, marine, jet):
        assert [test.method_key for test in each.item.tests.all() if test.deviations != test.failures] == []
    [[english], [persian], [spanish]] = (
        pages_of(rendering.render_pdf(each.snapshot)) for each in (diesel, marine, jet)
    )
    for printed in (
        "EN 590",
        "Flash point",
        "viscosity",
        "Cetane index",
        "Copper strip",
        "Lubricity",
        "clear and bright",
    ):
        assert printed.casefold() in english.casefold()
    assert "ISO 8217" in persian and "Jet A-1" in spanish
    assert "798,2" in spanish
    assert re.findall(r"[0-9]\.[0-9]", spanish) == []
