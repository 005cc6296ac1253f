"""Random work on a lab. The expected values are read from the records and from the test's own notes."""

import random
from collections import Counter

import pytest

from certificates import discrepancies
from certificates import services as certificates
from certificates.models import Certificate
from fuels.models import Product, Sample
from fuels.services import custody, rejections
from fuels.services.properties import read_given, set_properties
from fuels.services.samples import change_sample, save_product
from lab.errors import Refused
from lab.models import Client, Lab, Test, User
from lab.reading.inputs import Inputs
from lab.services import clients, entry, laboratory, people, requests, review
from labsite.operations.verifying import verify
from tests import steps

STEPS = 120


class Machine:
    def __init__(self, seed, analyst, supervisor, administrator, customer):
        self.chance, self.analyst, self.supervisor, self.administrator = (
            random.Random(seed),
            analyst,
            supervisor,
            administrator,
        )
        self.clients = [customer, clients.save_client(analyst, Client(), {"name": "Other"})]
        self.signed = {}  # by test, the analyst's and the supervisor's names when they signed
        self.kept = {}  # by certificate, the differences that a supervisor let stand
        self.seen = Counter()

    def pick(self, rows):
        if not (rows := list(rows.order_by("pk"))):
            raise Refused("There is none.")
        return self.chance.choice(rows)

    def word(self):
        # So few that a change is often undone by a later one.
        return self.chance.choice(["North", "South", "شمال"])

    def in_state(self, state):
        return self.pick(Test.objects.filter(state=state))

    def register(self):
        language = self.chance.choice(["en", "es", "fa"])
        steps.new_sample(self.analyst, self.chance.choice(self.clients), language=language, description=self.word())

    def submit(self):
        test = steps.submitted(self.analyst, self.in_state("open").item)
        self.signed[test.pk] = [User.objects.get(pk=self.analyst.pk).full_name]

    def recall(self):
        entry.recall(self.analyst, self.in_state("submitted"))

    def send_back(self):
        review.send_back(self.supervisor, self.in_state("submitted"), "Check it")

    def approve(self):
        test = steps.approved(self.supervisor, self.in_state("submitted"))
        self.signed[test.pk].append(User.objects.get(pk=self.supervisor.pk).full_name)

    def withdraw(self):
        review.withdraw(self.supervisor, self.in_state("approved"), "Typo")

    def reject(self):
        custody.reject(self.analyst, self.pick(Sample.objects.filter(tests__submitted_at=None, status="open")), "Leak")

    def take_back(self):
        rejections.take_back(self.supervisor, self.pick(Sample.objects.filter(status="rejected")), "Wrong can")

    def edit_sample(self):
        change_sample(self.analyst, self.pick(Sample.objects), {"description": self.word()})

    def edit_request(self):
        requests.change_request(self.analyst, self.pick(Sample.objects).request, {"reference": self.word()})

    def edit_property(self):
        stated = read_given(Inputs({"sulfur_pct": self.chance.choice(["0.05", "0.10"])}))
        set_properties(self.analyst, self.pick(Sample.objects), stated)

    def move(self):
        values = {"client": self.chance.choice(self.clients)}
        requests.change_request(self.analyst, self.pick(Sample.objects).request, values)

    def rename_client(self):
        client = self.chance.choice(self.clients)
        clients.save_client(self.analyst, client, {"name": f"{self.word()} {client.pk}"})

    def rename_person(self):
        person = self.chance.choice([self.analyst, self.supervisor])
        people.save_user(self.administrator, person, {"full_name": f"{self.word()} {person.role}"})

    def rename_product(self):
        product = Product.objects.get(name="Diesel")
        save_product(self.supervisor, product, {"translations": {"es": {"name": self.word()}}})

    def rename_lab(self):
        laboratory.change_settings(self.administrator, {"name": self.word()})

    def amend(self):
        certificates.issue(self.supervisor, self.pick(Certificate.objects).item, steps.PASSWORD, "Corrected")

    def keep(self):
        certificate = self.pick(Certificate.objects.filter(discrepancy__is_open=True))
        discrepancies.keep(self.supervisor, certificate, "It does not matter")
        self.kept[certificate.pk] = self.differing(certificate)

    def keep_result(self):
        review.keep_result(
            self.supervisor, self.pick(Test.objects.filter(state="approved", changed_basis__gt="")), "Fine"
        )

    def differing(self, certificate):
        sample = Sample.objects.select_related("request__client", "product").get(pk=certificate.item_id)
        printed = {row["key"]: row["value"] for party in certificate.snapshot["parties"] for row in party["rows"]}
        printed["lab"] = certificate.snapshot["lab"]["name"]
        recorded = {
            "lab": Lab.objects.get().name,
            "client": sample.request.client.name,
            "client_address": sample.request.client.address,
            "reference": sample.request.reference,
            "description": sample.description,
            "product": sample.product.translations.get(certificate.language, {}).get("name") or sample.product.name,
        }
        return {key: value for key, value in recorded.items() if printed.get(key, "") != value}

    def check(self):
        flagged = set(discrepancies.awaiting_decision(Certificate.objects.all()))
        for certificate in Certificate.objects.filter(status="valid"):
            (section,) = certificate.snapshot["sections"]
            assert [line["name"] for line in section["signatures"]] == self.signed[section["test_id"]]
            test, differing = Test.objects.get(pk=section["test_id"]), self.differing(certificate)
            if str(test.item.specific.stated()["sulfur"].measured) != section["inputs"]["sulfur_pct"]:
                assert certificate in flagged or test.item.events.filter(action="result_kept").exists()
            if not differing:
                self.kept.pop(certificate.pk, None)
            is_undecided = bool(differing) and differing != self.kept.get(certificate.pk)
            assert (certificate in flagged) == (is_undecided or bool(test.changed_basis))
            self.seen["flagged" if certificate in flagged else "kept" if differing else "matching"] += 1


WEIGHTS = {"register": 3, "submit": 6, "approve": 5, "amend": 3, "keep": 2} | dict.fromkeys(
    (
        *("recall", "send_back", "withdraw", "reject", "take_back", "keep_result", "move"),
        *("edit_sample", "edit_request", "edit_property"),
        *("rename_client", "rename_person", "rename_product", "rename_lab"),
    ),
    1,
)


@pytest.mark.parametrize("seed", [1, 2])
def test_records_stay_true_under_random_work(seed, analyst, supervisor, administrator, customer):
    machine, done = Machine(seed, analyst, supervisor, administrator, customer), Counter()
    for name in machine.chance.choices(list(WEIGHTS), list(WEIGHTS.values()), k=STEPS):
        try:
            getattr(machine, name)()
        except Refused:
            continue
        done[name] += 1
        machine.check()
    assert verify().faults == []
    # Or the run would prove little.
    assert {"register", "edit_sample", "send_back", "approve", "amend", "move", "rename_person"} <= set(done)
    assert set(machine.seen) == {"flagged", "kept", "matching"}
