"""The bench's lab and its current work, made through the real services."""

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import cycle, islice

from django.db import transaction
from django.utils import timezone

from bench.analyses import MIX, Analysis
from fuels.models import Product, Sample, Specification
from fuels.services import specifications
from fuels.services.batch import NewSample, register_samples
from lab.models import Client, Lab, Role, Test, User
from lab.services import clients, entry, laboratory, people, requests, review
from quality import series
from quality.models import Chart, Investigation, Material
from quality.services import controls

PASSWORD = "bench password"
CLIENTS = 200
SAMPLES_PER_REQUEST = 5
SMALL_CLIENT = "Occasional Trading"
# The test, its result, and the control's level and standard deviation.
_CONTROLS = (
    ("flash-point", "flash_point_c", 62.0, 0.8),
    ("sulfur", "sulfur_mg_kg", 9.9, 0.35),
    ("density", "density_kg_m3", 836.0, 0.3),
)
# In standard deviations. Repeated, they stay in control.
_SCATTER = (3, -8, 11, -2, -13, 6, 0, 17, -5, 2, -10, 8, -1, -17, 4, 13, -6, 1, -3, 5)


@dataclass(frozen=True)
class Bench:
    analyst: User
    supervisor: User
    clients: list[Client]
    chance: random.Random

    @classmethod
    def stored(cls) -> "Bench":
        Lab.current()
        analyst, supervisor = (User.objects.get(username=role) for role in (Role.ANALYST, Role.SUPERVISOR))
        return cls(analyst, supervisor, list(Client.objects.order_by("pk")[:CLIENTS]), random.Random(19541))

    @transaction.atomic
    def request(self, analysis: Analysis, count: int, client: Client | None = None, *, submit: bool) -> list[Sample]:
        due_on = timezone.localdate() + timedelta(days=self.chance.randint(-1, 7))
        about = {"client": client or self.chance.choice(self.clients), "due_on": due_on, "reference": "PO 4471"}
        order, product = requests.open_request(self.analyst, about), Product.objects.get(name=analysis.product)
        if analysis.starter:
            specification = Specification.objects.get(starter=analysis.starter)
            specifications.agree(self.analyst, order, specification, planned={product: set(analysis.results)})
        values = {"product": product, "sampling_method": "ASTM D4057"}
        rows = [NewSample(order, values | {"description": f"Tank {n}"}, [*analysis.results]) for n in range(count)]
        samples = register_samples(self.analyst, rows, agreed=bool(analysis.starter))
        for sample in samples if submit else ():
            tests = {test.method_key: test for test in sample.tests.all()}
            for key, data in analysis.entries(self.chance).items():
                entry.enter(self.analyst, tests[key], data)
            for test in sample.tests.all():
                entry.submit(self.analyst, test)
        return samples

    def mixed(self, count: int, *, submit: bool) -> list[Sample]:
        asked = islice(cycle(MIX), count // SAMPLES_PER_REQUEST)
        return [sample for each in asked for sample in self.request(each, SAMPLES_PER_REQUEST, submit=submit)]

    def approve(self, tests: Iterable[Test]) -> None:
        approvals = [review.Approval(test, test.version, range(len(test.deviations))) for test in tests]
        review.approve(self.supervisor, approvals, PASSWORD)

    @transaction.atomic
    def control(self, years_ago: int) -> None:
        """A year of daily results, on that year's lots."""
        first_day = timezone.localdate() - timedelta(days=365 * (years_ago + 1))
        for control in _CONTROLS:
            lot = {"name": f"Control for {control[0]}", "lot": str(years_ago)}
            material = controls.save_material(self.supervisor, Material(), lot)
            self._chart(material, first_day, *control)
            if years_ago:
                controls.save_material(self.supervisor, material, {"is_active": False})
        if Investigation.objects.exists():
            raise RuntimeError("A control failed, which would hold every approval.")

    def _chart(self, material: Material, first_day: date, key: str, quantity: str, mean: float, sd: float) -> None:
        about = {"method_key": key, "quantity": quantity, "every_days": 1}
        chart, start = controls.save_chart(self.supervisor, Chart(material=material), about), series.start_of(first_day)
        results = [
            (start + timedelta(days=day, hours=8), Decimal(f"{mean + sd * tenths / 10:.2f}"))
            for day, tenths in zip(range(365), cycle(_SCATTER))
        ]
        controls.import_results(self.analyst, chart, results, "controls.csv", repr(results).encode())
        controls.accept(self.supervisor, chart, None, first_day + timedelta(days=len(_SCATTER) - 1))


def tests_of(samples: Sequence[Sample]) -> list[Test]:
    return list(Test.objects.filter(item__in=samples).select_related("item"))


@transaction.atomic
def set_up() -> Bench:
    if Lab.objects.exists():
        raise SystemExit("The bench needs an empty database, and this one holds a lab.")
    details = {"name": "Bench Laboratory", "address": "1 Example Street", "public_url": "https://lab.example.org"}
    administrator = laboratory.set_up(details, {"username": "administrator", "full_name": "Administrator"}, PASSWORD)
    for role in (Role.ANALYST, Role.SUPERVISOR):
        user = people.save_user(administrator, User(role=role), {"username": role.value, "full_name": str(role.label)})
        people.set_password(administrator, user, PASSWORD)
    names = (f"{kind} {serial}" for serial in range(CLIENTS // 4) for kind in ("Refinery", "Port", "Plant", "Depot"))
    for name in (*names, SMALL_CLIENT):
        clients.save_client(administrator, Client(), {"name": name})
    bench = Bench.stored()
    for analysis in (each for each in MIX if each.starter):
        record = Specification.objects.get(starter=analysis.starter)
        limits = {name: limit for name, limit in record.limits.items() if "unconfirmed" not in limit} | analysis.limits
        values = {"limits": limits, "checked_edition": "bench", "is_active": True}
        specifications.save_specification(bench.supervisor, record, values)
    return bench
