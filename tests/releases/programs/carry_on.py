"""Run by today's code on a release's lab: the work that was under way is finished, and old certificates amended."""

import json
import sys
from pathlib import Path

import django


def carry_on():
    """By the state in which the release left it: each test's id, its figures before, and its new certificate."""
    from django.test import Client

    from certificates import services
    from lab.models import Item, Test, User
    from lab.services import calculation, entry, items, review
    from labsite.demo import PASSWORD
    from tests.operations.html_forms import Forms
    from tests.steps import DIESEL

    analyst, supervisor = (User.objects.get(username=name) for name in ("analyst", "supervisor"))
    calculated = Test.objects.exclude(results={})

    # Or the next edit of a sample would return its tests, or hold its certificate up, with nothing changed under them.
    signed = calculated.filter(state__in=["submitted", "approved"], changed_basis="")
    assert not (outdated := [str(test) for test in signed if calculation.is_outdated(test)]), outdated

    def one_of_each_method(tests):
        return list({test.method_key: test for test in tests}.values())

    amended = one_of_each_method(calculated.filter(state="approved", item__status=Item.Status.ISSUED))
    in_review = one_of_each_method(calculated.filter(state="submitted"))
    begun = one_of_each_method(calculated.filter(state="open"))
    blank = Test.objects.filter(state="open", method_key="heat-estimate", results={}, item__status="open").first()
    stages = {"amended": amended, "in review": in_review, "begun": begun, "blank": [blank]}
    before = {test.pk: [figure.value for figure in test.figures] for tests in stages.values() for test in tests}

    browser = Client(headers={"host": "localhost"})
    browser.force_login(analyst)
    for test in (test for test in begun if test.method.entry_form):
        # The old entry, as today's form shows it, is saved untouched.
        page = browser.get(address := test.method.entry_url(test))
        fields = next(form for form in Forms(page.text).found if "tested_on" in form)
        assert browser.post(address, {name: fields[name] for name in fields if name}).status_code == 302, address
    for test in [*begun, entry.enter(analyst, blank, DIESEL)]:
        entry.submit(analyst, test)
    waiting = Test.objects.filter(state="submitted", item__in=[test.item_id for test in [*in_review, *begun, blank]])
    review.approve(supervisor, [review.Approval(t, t.version, range(len(t.deviations))) for t in waiting], PASSWORD)

    for item in {test.item_id: test.item.specific for test in amended}.values():
        items.change_item(analyst, item, {"description": f"{item.description} (corrected)"})
        services.issue(supervisor, item, PASSWORD, "The description was corrected.")

    def outcome(test):
        number = test.item.certificates.get(status="valid").number
        return {"id": test.pk, "method": test.method_key, "before": before[test.pk], "certificate": number}

    return {stage: [outcome(test) for test in tests] for stage, tests in stages.items()}


if __name__ == "__main__":
    django.setup()
    from lab.models import Lab

    with Lab.current().localised():
        Path(sys.argv[1]).write_text(json.dumps(carry_on()))
