"""Links by relation, search by whole words and printed numbers, and alphabetical order."""

import re
from decimal import Decimal

import pytest

from boilers.models import Boiler
from boilers.services.boilers import save_boiler
from lab import item_search, reindexing
from lab.models import Client, Instrument, Item, Role
from lab.search import search_text
from lab.services import clients, requests
from lab.services.instruments import save_instrument
from lab.views import pages
from tests.steps import certified, new_sample, submitted


@pytest.fixture
def found(supervisor, as_user):
    browser = as_user(supervisor)
    return lambda address, **query: list(browser.get(address, query).context["page"].rows)


@pytest.fixture(params=[0, 500], ids=["many", "few"])
def any_size(request, monkeypatch):
    monkeypatch.setattr(item_search, "MAX_LOOKED_UP", request.param)


def link(page, text):
    return re.search(f'href="([^"]*[?][^"]*)">{text}<', page.text)[1]


def test_the_pages_of_a_request_hold_its_own_samples_only(analyst, customer, as_user):
    own, other = new_sample(analyst, customer), new_sample(analyst, customer)
    requests.change_request(analyst, other.request, {"reference": f"Counter-sample of {own.request.number}"})
    browser = as_user(analyst)
    for button in ("Results", "Labels", "Worksheet"):
        text = browser.get(link(browser.get(own.request.get_absolute_url()), button)).text
        assert (own.number in text, other.number in text) == (True, False)
    exported = browser.get("/exports/samples.csv", {"request": own.request_id}).getvalue().decode()
    assert (own.number in exported, other.number in exported) == (True, False)


def test_the_pages_of_a_sample_leave_out_one_that_mentions_it(analyst, supervisor, customer, as_user):
    own = new_sample(analyst, customer)
    other = new_sample(analyst, customer, description=f"Repeat of {own.number}")
    submitted(analyst, own), submitted(analyst, other)
    browser = as_user(supervisor)
    for button in ("Label", "Record", "Review this test"):
        text = browser.get(link(browser.get(own.get_absolute_url()), button)).text
        assert (own.number in text, other.number in text) == (True, False)


def test_a_number_finds_its_own_before_those_that_mention_it(analyst, customer, found, any_size):
    own = new_sample(analyst, customer)
    other = new_sample(analyst, customer, description=f"Repeat of {own.number}, {own.request.number}")
    assert found("/samples/", q=own.number) == found("/samples/", q=own.request.number) == [own, other]
    assert found("/requests/", q=own.request.number) == [own.request, other.request]


def test_whatever_a_certificate_prints_opens_it(analyst, supervisor, customer, as_user, found):
    sample = new_sample(analyst, customer)
    certificate = certified(analyst, supervisor, sample)
    certified(analyst, supervisor, new_sample(analyst, customer))
    number, code = certificate.number, certificate.printed_code
    scanned = f"https://lab.example.org/verify/{certificate.code}/"
    for typed in (number, number.lower().replace("0", "۰"), number.replace("-0000", "-"), code, code.lower(), scanned):
        assert as_user(analyst).get("/search/", {"q": typed}).url == certificate.get_absolute_url()
        assert found("/certificates/", q=typed) == [certificate]
    assert found("/samples/", q=number) == [sample]
    assert found("/requests/", q=number) == [sample.request]


def test_the_search_page_names_instruments_and_clients(supervisor, customer, as_user):
    values = {"kind": "balance", "name": "Balance", "serial_number": "SB-22", "calibration_certificate": "K/771"}
    balance = save_instrument(supervisor, Instrument(), values)
    for typed, record in (("sb-22", balance), ("K/771", balance), ("refinery", customer)):
        assert f'href="{record.get_absolute_url()}"' in as_user(supervisor).get("/search/", {"q": typed}).text


def test_a_short_number_in_a_name_is_not_looked_for_in_the_year_or_serial(analyst, customer, found, any_size):
    silos = [new_sample(analyst, customer, description=f"Silo {number}") for number in (2, 7, 35)]
    assert found("/samples/", q="Silo 2") == found("/samples/", q="silo ۲") == silos[:1]
    assert found("/requests/", q="Silo 2") == [silos[0].request]
    assert [item.pk for item in found("/search/", q="Silo 2")] == [silos[0].pk]


def test_the_phrase_comes_first_then_whole_words_then_parts(analyst, customer, found, any_size, monkeypatch):
    names = ["Tank 2", "Tank 2 again", "Tank 9, line 2", "Tank 2.5", "Tanker 12", "Tank 25"]
    for name in names:
        new_sample(analyst, customer, description=name)
    expected = ["Tank 2 again", "Tank 2", "Tank 9, line 2", "Tank 25", "Tanker 12", "Tank 2.5"]
    assert [sample.description for sample in found("/samples/", q="tank 2")] == expected
    for size in (1, 4):
        monkeypatch.setattr(pages.page_of, "__defaults__", (size,))
        paged = [found("/samples/", q="tank 2", page=page) for page in range(1, 8)]
        assert [sample.description for page in paged for sample in page] == expected


def test_a_register_ranks_whole_words_first(analyst, found):
    for name in ("Boiler Works", "Zagros Oil"):
        clients.save_client(analyst, Client(), {"name": name})
    assert [client.name for client in found("/clients/", q="oil")] == ["Zagros Oil", "Boiler Works"]


def test_what_an_earlier_version_indexed_is_indexed_anew(analyst, customer, found):
    sample = new_sample(analyst, customer, description="Silo 2")
    new_sample(analyst, customer, description="Silo 7")
    for item in Item.objects.all():
        Item.objects.filter(pk=item.pk).update(search_text=search_text(*item.specific.search_words()))
    Client.objects.update(search_text="")
    reindexing.bring_up_to_date()
    assert (found("/samples/", q="silo 2"), found("/clients/", q="refinery")) == ([sample], [customer])


@pytest.mark.parametrize(
    "names",
    [
        ["Ávila", "bahía", "Nuevo León", "Ñandú", "Orinoco", "Planta 2", "Planta 10", "Zulia"],
        [
            "آبادان",
            "اراک",
            "بندر",
            "پارس",
            "تهران",
            "چابهار",
            "ژاله",
            "كرمان",
            "گرگان",
            "مشهد",
            "ورامین",
            "هرمز",
            "يزد",
        ],
    ],
    ids=["spanish", "persian"],
)
def test_names_sort_by_their_alphabet(analyst, supervisor, administrator, new_user, as_user, found, names):
    for at, name in enumerate(names[::-1]):
        client = clients.save_client(analyst, Client(), {"name": name})
        save_instrument(supervisor, Instrument(), {"kind": "balance", "name": name, "serial_number": str(at)})
        save_boiler(analyst, Boiler(client=client), {"name": name, "site": "Yard", "rated_output_kw": Decimal(900)})
        new_user(Role.VIEWER, f"viewer{at}", full_name=name)
    for address in ("/clients/", "/instruments/", "/boilers/"):
        assert [row.name for row in found(address)] == names
    for text in (as_user(analyst).get("/samples/").text, as_user(administrator).get("/users/").text):
        assert sorted(names, key=text.index) == names
