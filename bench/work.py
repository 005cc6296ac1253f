"""The bench's lab and its current work, made through the real services."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from fuels.models import Product, Sample
from fuels.services.samples import register_sample
from lab.models import Client, Lab, Role, Test, User
from lab.services import clients, entry, laboratory, people, requests, review

PASSWORD = "bench password"
CLIENTS = 200
SAMPLES_PER_REQUEST = 5
PRODUCTS = ("Diesel", "Kerosene", "Light fuel oil", "Heavy fuel oil")


@dataclass(frozen=True)
class Bench:
    analyst: User
    supervisor: User
    clients: list[Client]
    chance: random.Random

    def register(self, count: int) -> Iterator[Sample]:
        for serial in range(count):
            if serial % SAMPLES_PER_REQUEST == 0:
                due_on = timezone.localdate() + timedelta(days=self.chance.randint(-1, 7))
                order = requests.open_request(
                    self.analyst, {"client": self.chance.choice(self.clients), "due_on": due_on}
                )
            product = Product.objects.get(name=PRODUCTS[serial % len(PRODUCTS)])
            values = {"product": product, "description": f"Tank {serial}", "sampling_method": "ASTM D4057"}
            yield register_sample(self.analyst, order, values, ["heat-estimate"])

    @transaction.atomic
    def open(self, count: int) -> list[Test]:
        return [sample.tests.get() for sample in self.register(count)]

    @transaction.atomic
    def submitted(self, count: int) -> list[Test]:
        def inputs() -> dict[str, str]:
            # One in ten or so lies outside the method's range, and so has a deviation.
            values = {"density_kg_m3": f"{self.chance.uniform(790, 1025):.1f}", "density_method": "ASTM D4052"}
            return values | {"sulfur_pct": f"{self.chance.uniform(0, 3):.2f}", "water_pct": "0.05", "ash_pct": "0.010"}

        return [entry.submit(self.analyst, entry.enter(self.analyst, test, inputs())) for test in self.open(count)]

    def approve(self, tests: list[Test]) -> None:
        approvals = [review.Approval(test, test.version, range(len(test.deviations))) for test in tests]
        review.approve(self.supervisor, approvals, PASSWORD)


@transaction.atomic
def set_up() -> Bench:
    if Lab.objects.exists():
        raise SystemExit("The bench needs an empty database, and this one holds a lab.")
    details = {"name": "Bench Laboratory", "address": "1 Example Street", "public_url": "https://lab.example.org"}
    administrator = laboratory.set_up(details, {"username": "administrator", "full_name": "Administrator"}, PASSWORD)
    analyst, supervisor = (
        people.save_user(administrator, User(role=role), {"username": role.value, "full_name": str(role.label)})
        for role in (Role.ANALYST, Role.SUPERVISOR)
    )
    people.set_password(administrator, supervisor, PASSWORD)
    names = (f"{kind} {serial}" for serial in range(CLIENTS // 4) for kind in ("Refinery", "Port", "Plant", "Depot"))
    customers = [clients.save_client(analyst, Client(), {"name": name}) for name in names]
    return Bench(analyst, supervisor, customers, random.Random(19541))
