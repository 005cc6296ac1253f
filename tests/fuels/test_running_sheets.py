"""A lab's running sheet adds only its new rows, and no new sample is taken for an old one."""

from importlib import import_module

import pytest
from django.apps import apps

from fuels.imports import planning
from fuels.imports.choices import Choices
from fuels.models import ImportedRow, Sample, SampleImport
from fuels.services import imports
from lab.errors import Refused
from lab.models import Client
from lab.reading.text import without_marks
from lab.services import clients
from lab.wording import word
from tests.fuels.pages import fields_of, send, text_of
from tests.lab.reading.tables.files import xlsx

HEADER = "Sample,Product,Density (kg/m3),Sulfur (%),Water (%),Ash (%),Date of sampling"
A, B, C = "Tank 1,Diesel,845.3,0.05,0.05,0.01", "Tank 2,Diesel,838.1,0.12,0.02,0.01", "Tank 3,Diesel,851,0.3,0.03,0.01"
NEW_C, EDITED_C = "Tank 3,Diesel,833.3,0.21,0.03,0.01", "Tank 3,Diesel,851,0.35,0.03,0.01"


def on(day, *rows):
    return [f"{row},2020-03-{day:02}" for row in rows]


def sheet(rows):
    return rows if isinstance(rows, bytes) else "\n".join([HEADER, *rows]).encode()


@pytest.fixture
def load(analyst, customer):
    def load_it(rows, **choices):
        """Returns the names of the samples that it added, and what it said of changes."""
        draft = imports.upload(analyst, f"copy {SampleImport.objects.count()}.csv", sheet(rows))
        imports.confirm(analyst, draft, Choices(**{"client": customer.pk, **choices}))
        draft.refresh_from_db()
        added = [row.sample.description for row in draft.rows.order_by("number")]
        return added, [without_marks(word(note)) for note in draft.findings if note.code == "import.changed"]

    return load_it


def as_released():
    """Version 0.1.0 kept no rows, only the history."""
    ImportedRow.objects.all().delete()
    import_module("fuels.migrations.0006_rows_of_earlier_imports").add_rows(apps, None)


@pytest.mark.parametrize("is_old", [False, True], ids=["now", "released"])
@pytest.mark.parametrize(
    ("first", "second", "added", "changed"),
    [
        ([A, B], [A, B, C], ["Tank 3"], 0),
        (on(2, A, B), on(2, C, B, A), ["Tank 3"], 0),
        ([A, C], [A, B, EDITED_C], ["Tank 2"], 1),
        (on(2, C), on(2, EDITED_C, A), ["Tank 1"], 1),
        (on(2, A, C), on(2, A, NEW_C, B), ["Tank 2"], 2),
        ([A, C], [A, NEW_C, C], ["Tank 3"], 0),
        ([A, C], [A, C, C], ["Tank 3"], 0),
        (on(2, A, C), [*on(2, A), *on(9, C)], ["Tank 3"], 0),
        (on(2, C), on(2, NEW_C), ["Tank 3"], 0),
        ([C], [EDITED_C], ["Tank 3"], 0),
        ([A, B], [A.replace("845.3", "840.0"), B.replace("838.1", "839.9")], ["Tank 1", "Tank 2"], 0),
    ],
    ids=[
        "grown",
        "sorted",
        "edited",
        "only row edited",
        "much edited",
        "old name above the old row",
        "same values again",
        "another date",
        "same day, own file",
        "undated, own file",
        "next week's sheet",
    ],
)
def test_only_new_rows_are_added(load, is_old, first, second, added, changed):
    load(first)
    if is_old:
        as_released()
    names, changes = load(second)
    assert (names, len(changes)) == (added, changed)


def test_a_change_is_named_and_the_sample_stays(load):
    load([A, B])
    load([A, B, C])
    third = Sample.objects.get(description="Tank 3")
    said = f"Sulfur of {third.number} was imported as 0.3 %. The table now says 0.35 %."
    assert load([A, B, EDITED_C, NEW_C]) == (["Tank 3"], [said])
    assert str(third.stated()["sulfur"].measured) == "0.3"


def test_another_clients_rows_are_new(load, analyst):
    load(on(2, A, B))
    other = clients.save_client(analyst, Client(), {"name": "Other Works", "language": "en"})
    assert load(on(2, A, B, C), client=other.pk)[0] == ["Tank 1", "Tank 2", "Tank 3"]


def test_a_list_of_bare_names_is_known_only_as_a_whole(load):
    def names(*numbers):
        return "\n".join(["Sample,Product", *(f"Tank {number},Diesel" for number in numbers)]).encode()

    load(names(1, 2, 3, 4))
    assert load(names(1, 2, 3, 4, 5))[0] == ["Tank 5"]
    assert load(names(3, 9))[0] == ["Tank 3", "Tank 9"]


@pytest.mark.parametrize("since", ["Tnak 3,Diesel,8510,0.3,0.03,0.01", C], ids=["left", "put right"])
def test_a_row_that_was_corrected_on_the_preview_is_known_either_way(load, since):
    load([A, "Tnak 3,Diesel,8510,0.3,0.03,0.01"], corrections={"A3": "Tank 3", "C3": "851"})
    assert load([A, since, B]) == (["Tank 2"], [])


def test_a_dropped_row_can_follow_later_and_a_known_one_be_taken_again(load):
    load([A, B, C], dropped=[3])
    assert load([A, B, C], anew=[4])[0] == ["Tank 2", "Tank 3"]


def test_rows_that_the_release_read_without_their_formats_are_known(load):
    header, first = HEADER.split(",")[:6], [7, "Diesel", 845.366666667, 0.05, 0.05, 0.01]
    load(["7,Diesel,845.366666667,0.05,0.05,0.01"])
    as_released()
    formats = {"A2": '"S-"0000', "A3": '"S-"0000', "C2": "0.0"}
    assert load(xlsx([header, first, [8, *first[1:]]], formats=formats)) == (["S-0008"], [])


def test_rows_that_were_imported_meanwhile_are_not_added_twice(load, monkeypatch):
    plan = planning.plan

    def overtaken(*args):
        planned = plan(*args)
        monkeypatch.setattr(planning, "plan", plan)
        load([A, B])
        return planned

    monkeypatch.setattr(planning, "plan", overtaken)
    with pytest.raises(Refused, match="meanwhile"):
        load([A, B, C])
    assert Sample.objects.count() == 2


def test_the_preview_counts_known_rows_and_offers_their_client(load, as_user, analyst, customer):
    load([A, C])
    browser = as_user(analyst)
    page = browser.post("/imports/", {"pasted": sheet([A, EDITED_C, B]).decode()}, follow=True)
    assert "are not added again: 2." in text_of(page) and "changed since: 1." in text_of(page)
    assert (fields_of(page)["client"], fields_of(page)["take"]) == ([str(customer.pk)], ["4"])
    done = text_of(send(browser, page))
    assert "Samples registered: 1." in done and "The table now says 0.35 %" in done
