import contextlib
import random
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from threading import Barrier
from unittest.mock import patch
from urllib.parse import quote

import pytest
from django.core.management import call_command
from django.db import connection

from certificates import services
from fuels import labels
from lab import jobs
from lab.errors import Refused, Stale
from lab.models import Counter, Item, Lab, TestRequest
from lab.number_patterns import Pattern, Reading, parts
from lab.services import numbering, requests, series
from lab.services.series import Wish
from lab.templatetags.lab import ltr
from tests.steps import PASSWORD, certified, new_sample

NOW = datetime(2026, 5, 10, 12, tzinfo=UTC)  # 1405/02/20


@pytest.fixture
def clock():
    with patch("django.utils.timezone.now", return_value=NOW) as now:
        yield now


@pytest.fixture
def use(administrator, clock):
    return lambda *wish, kind="R", **more: series.change(administrator, {kind: Wish(*wish, **more)})


@pytest.fixture
def take(analyst, customer):
    return lambda count=1: [requests.open_request(analyst, {"client": customer}).number for _ in range(count)]


@pytest.mark.parametrize(
    ("wish", "cause"),
    [
        (Wish("LAB-{yy}"), "needs the counter"),
        (Wish("LAB-{n}"), "Without the year"),
        (Wish("{yy}-{n}", "monthly"), "Without the month"),
        (Wish("{yy}-{day}-{n}"), "{day} is not known"),
        (Wish("{yy}-{n.__class__}"), "is not known"),
        (Wish("{yy-{n}"), "brace has no partner"),
        (Wish("{yy}{yyyy}{n}"), "only once"),
        (Wish("{yy}-{n:0}"), "between 1 and 9"),
        (Wish("={yy}-{n}"), "cannot hold “=”"),
        (Wish("../{yy}-{n}"), "begin and end"),
        (Wish("{yy}.{n}"), "reads as a decimal"),
        (Wish("A" * 20 + "{yy}-{n}"), "longer than 26"),
        (Wish("s/{yyyy}/{n}"), "Another kind of record has S-"),
        (Wish("QI-{n}-{yy}"), "Another kind of record has QI-"),
        (Wish("C-{yyyy}-00001-R{n}"), "A revision adds -R2"),
    ],
)
def test_a_bad_pattern_is_refused_with_its_cause(administrator, wish, cause):
    with pytest.raises(Refused) as refused:
        series.change(administrator, {"R": wish})
    assert cause in refused.value.message and refused.value.field == "R-pattern"
    assert not Counter.objects.exists()


def test_it_continues_from_the_labs_own_register_and_starts_again_with_the_year(use, take, clock):
    use("LAB/{YY}/{nnnn}", last=417)
    assert take(2) == ["LAB/26/0418", "LAB/26/0419"]
    # The register's numbers of last year are not known, so that year gets no more.
    assert numbering.next_number("S", date(2025, 12, 30)) == "S-2025-00001"
    use("M{yy}-{n}", last=30, kind="S")
    assert numbering.numbers_for("S", [date(2025, 12, 30), date(2026, 5, 1)]) == ["M26-31", "M26-32"]
    clock.return_value = NOW.replace(year=2027)
    assert take() == ["LAB/27/0001"]
    clock.return_value = NOW.replace(year=2126)
    assert take() == ["LAB/26/0420"]


def test_months_and_endless_counters_follow_the_labs_calendar(use, take, clock):
    Lab.objects.update(calendar="jalali")
    use("آز-{yyyy}{mm}-{n:۳}", "monthly")
    assert take(2) == ["آز-140502-001", "آز-140502-002"]
    clock.return_value = NOW.replace(day=22)
    assert take() == ["آز-140503-001"]
    use("{yy}/{n}", "never")
    assert take() == ["05/2"]
    clock.return_value = NOW.replace(year=2027)
    assert take() == ["06/3"]
    assert not list(numbering.missing())
    TestRequest.objects.filter(number__in=["05/2", "آز-140502-002"]).delete()
    assert list(numbering.missing()) == ["آز-140502-002", "??/2"]


def test_a_counter_cannot_go_back_over_a_given_number_however_it_is_spelt(use, take):
    take(3)
    for pattern in ("R-{yyyy}-{n:5}", "r/{yyyy}/{n}", "R.۲۰۲۶_{n}", "R-20{yy}-{n:3}"):
        with pytest.raises(Refused, match=r"R-2026-00003 has been given .* from 3 or later"):
            use(pattern, "yearly" if "{y" in pattern else "never", 2)
    use("X{yy}-{n}", last=500)
    assert take() == ["X26-501"]
    use("R-{yyyy}-{n:5}")
    assert take() == ["R-2026-00004"]


def test_patterns_that_run_into_each_other(use, take, clock):
    use("1{n}", "never")
    assert take(2) == ["11", "12"]
    with pytest.raises(Refused, match="12 has been given"):
        use("{n}", "never", 5)
    use("{n}", "never", 27000)
    assert take(2) == ["27001", "27002"]
    use("{yy}{n:3}", last=0)
    assert take() == ["26001"]
    clock.return_value = NOW.replace(year=2027)
    assert take() == ["27003"]
    assert not list(numbering.missing())


def test_a_slip_in_the_counter_can_be_put_right_until_it_gives_a_number(use, take):
    use("L{yy}-{n}", last=4170)
    use("L{yy}-{n}", last=417)
    use("L{yy}-{n:5}")
    assert take() == ["L26-00418"]


def test_no_run_of_changes_repeats_a_number_or_leaves_a_gap(use, take, clock):
    chance, given = random.Random(1), []
    patterns = ["{n}", "1{n}", "{n}1", "{yy}{n}", "{n}{yy}", "{yy}{mm}{n}", "2{n:2}", "{yy}-{n}", "{n}/{yy}", "26_{n}"]
    for _ in range(120):
        clock.return_value = NOW.replace(year=chance.choice([2026, 2027, 2101]), month=chance.choice([1, 11]))
        with contextlib.suppress(Refused):
            use(chance.choice(patterns), chance.choice(["yearly", "monthly", "never"]), chance.choice([None, 0, 25]))
        given += take(2)
    assert len({number.replace("/", "-").replace("_", "-").lstrip("0") for number in given}) == 240
    assert not list(numbering.missing())


@pytest.mark.parametrize("text", ["{yy}{mm}{n:3}", "{n}{yy}", "00{n:2}", "Ñ{n}ص{yyyy}"])
def test_a_pattern_reads_what_it_writes(text):
    pattern = Pattern.checked(text)
    for serial in (1, 10, 99, 100, 12345):
        number = pattern.write(Reading(serial, 1400, 1))
        assert number in [pattern.write(reading) for reading in pattern.readings(parts(number))]


def test_numbers_with_slashes_and_persian_letters_go_everywhere(
    administrator, analyst, supervisor, customer, as_user, tmp_path
):
    wishes = {"S": Wish("7/ن/{n:4}", "never", 16), "C": Wish("گ-R/{n:3}", "never"), "R": Wish("LAB/{n:4}", "never")}
    series.change(administrator, wishes)
    sample = new_sample(analyst, customer)
    first = certified(analyst, supervisor, sample)
    services.issue(supervisor, sample, PASSWORD, "Again")
    third = services.issue(supervisor, sample, PASSWORD, "Once more")
    assert [sample.number, first.number, third.number] == ["7/ن/0017", "گ-R/001", "گ-R/001-R3"]
    assert ltr(sample.number) == '<span dir="rtl">7/ن/0017</span>'

    jobs.run_due()
    browser, scanned = as_user(analyst), labels._bar_text(sample, 57)
    assert scanned.isascii()
    typed = {"۷/ن/۱۷": sample, scanned: sample, "lab-1": sample.request, "گ-r-001": first, "گ-R-001-R3.pdf": third}
    for text, record in typed.items():
        assert browser.get("/search/", {"q": text}).url == record.get_absolute_url()
    assert len(browser.get("/certificates/", {"q": first.number}).context["page"].rows) == 3
    assert browser.get(f"/certificates/{third.pk}/pdf/")["Content-Disposition"].endswith(quote("گ-R-001-R3.pdf"))
    call_command("export_certificates", tmp_path / "out")
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"گ-R-001.pdf", "گ-R-001-R2.pdf", "گ-R-001-R3.pdf"}
    assert not list(numbering.missing())


def test_a_label_scanned_through_a_persian_keyboard_opens_its_sample(administrator, analyst, customer, as_user):
    series.change(administrator, {"S": Wish("FL/{n:4}", "never")})
    sample = new_sample(analyst, customer)
    assert labels._bar_text(sample, 57) == "FL/0001"
    assert as_user(analyst).get("/search/", {"q": "[»/۰۰۰۱"}).url == Item.objects.get().get_absolute_url()
    assert as_user(analyst).get("/search/", {"q": "مخزن ۱"}).status_code == 200


def test_the_page_shows_the_next_number_and_saves_all_or_nothing(administrator, as_user):
    browser = as_user(administrator)
    form = browser.get("/settings/numbers/").context["form"]
    typed = {field.name: field.value() or "" for field in form}
    typed |= {"S-pattern": "FL/{n:4}", "S-restart": "never", "S-last": "۴۱۷"}
    bad = typed | {"C-pattern": "C{n}", "R-last": "26/0417"}
    shown = browser.post("/settings/numbers/preview/", bad).text
    assert all(text in shown for text in ("FL/0418", "Without the year", "Give the counter alone"))
    assert "Without the year" in browser.post("/settings/numbers/", typed | {"C-pattern": "C{n}"}).text
    assert not Counter.objects.exists()
    assert "Next number" in browser.post("/settings/numbers/", typed, follow=True).text
    assert numbering.next_number("S") == "FL/0418"
    with pytest.raises(Stale):
        series.change(administrator, {"S": Wish("G{n}", "never")}, typed["version"])


def test_a_pattern_changed_while_others_take_numbers_repeats_none(transactional_db, administrator, take):
    def change():
        for pattern in ("1{n}", "{n}", "{n}1", "{n}") * 2:
            series.change(administrator, {"R": Wish(pattern, "never")})
        return []

    def run(work):
        try:
            start.wait()
            return work()
        finally:
            connection.close()

    start = Barrier(3)
    with ThreadPoolExecutor(3) as pool:
        given = [number for each in pool.map(run, [change, lambda: take(15), lambda: take(15)]) for number in each]
    assert len(set(given)) == 30
    assert not list(numbering.missing())


@pytest.mark.parametrize(("shown", "direction"), [("1405 ص 17", "rtl"), ("FL 17", "ltr"), ("-5 درجه", "ltr")])
def test_a_persian_number_with_spaces_keeps_its_order(shown, direction):
    assert ltr(shown) == f'<span dir="{direction}">{shown}</span>'
