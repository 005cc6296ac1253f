"""The demo's lab, people and clients, and the steps that its parts share."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from io import BytesIO
from typing import Any
from unittest.mock import patch

from django.utils import timezone
from PIL import Image, ImageDraw

from lab.models import Client, Contact, Lab, Role, StoredFile, Test, TestRequest, User
from lab.services import clients, laboratory, people, requests, review

PASSWORD = "joulebook-demo"
USERNAMES = (Role.ANALYST.value, Role.SUPERVISOR.value, Role.ADMINISTRATOR.value, Role.VIEWER.value)

_NAMES = {
    Role.ANALYST: ("Demo Analyst", "Analista de demostración", "آزمونگر نمایشی"),
    Role.SUPERVISOR: ("Demo Supervisor", "Supervisor de demostración", "سرپرست نمایشی"),
    Role.ADMINISTRATOR: ("Demo Administrator", "Administrador de demostración", "مدیر نمایشی"),
    Role.VIEWER: ("Demo Viewer", "Lector de demostración", "مشاهده‌گر نمایشی"),
}
_CLIENTS = {
    "en": ("Example Marine Bunkers", "Berth 4, Example Harbour", "Quality manager"),
    "es": ("Refinería de Ejemplo", "Zona Industrial de Ejemplo, parcela 12", "Jefatura de calidad"),
    "fa": ("نیروگاه حرارتی نمونه", "شهرک صنعتی نمونه، خیابان یکم", "مدیر کنترل کیفیت"),
}
_LAB = {
    "name": "Demonstration Fuel Laboratory",
    "address": "1 Example Street, Example City",
    "accreditation": "Not accredited: for demonstration",
    "email": "lab@example.org",
    "time_zone": "Asia/Tehran",
    "decimal_comma": True,
    "is_demo": True,
    "form_code": "F-12",
    "form_revision": "3",
    "accreditation_number": "DEMO 000",
    "statements": {
        "en": "Samples are kept for 30 days after the date of issue.",
        "es": "Las muestras se conservan 30 días desde la fecha de emisión.",
        "fa": "نمونه‌ها تا 30 روز پس از تاریخ صدور نگهداری می‌شوند.",
    },
    "translations": {
        "es": {
            "name": "Laboratorio de Combustibles de Demostración",
            "address": "Calle de Ejemplo 1, Ciudad de Ejemplo",
            "accreditation": "Sin acreditación: para demostración",
        },
        "fa": {
            "name": "آزمایشگاه نمایشی سوخت",
            "address": "شهر نمونه، خیابان نمونه، پلاک ۱",
            "accreditation": "بدون تأیید صلاحیت: برای نمایش",
        },
    },
}


@dataclass(frozen=True)
class Demo:
    lab: Lab
    analyst: User
    supervisor: User
    administrator: User
    clients: dict[str, Client]  # by language

    def ago(self, days: float) -> datetime:
        return timezone.now() - timedelta(days=days)

    def request(self, language: str, reference: str = "", due_in_days: int = 5, **values: Any) -> TestRequest:
        client = self.clients[language]
        due_on = timezone.localdate() + timedelta(days=due_in_days)
        usual = {"client": client, "contact": clients.usual_contact(client), "reference": reference, "due_on": due_on}
        return requests.open_request(self.analyst, usual | values)

    def approve(self, *tests: Test) -> list[Test]:
        """Acknowledging every deviation. Approve several at once: each call checks the password, which is slow."""
        current = Test.objects.filter(pk__in=[test.pk for test in tests])
        approvals = [review.Approval(test, test.version, range(len(test.deviations))) for test in current]
        return review.approve(self.supervisor, approvals, PASSWORD)


def set_up(address: str) -> Demo:
    lab_values = {**_LAB, "public_url": address, "logo": _stored("logo.png", _logo())}
    lab_values["accreditation_mark"] = _stored("mark.png", _mark())
    administrator = laboratory.set_up(lab_values, _person(Role.ADMINISTRATOR), PASSWORD)
    analyst, supervisor, _viewer = (
        people.save_user(administrator, User(role=role), _person(role), password=PASSWORD)
        for role in (Role.ANALYST, Role.SUPERVISOR, Role.VIEWER)
    )
    # Before the calibrations that the demo dates in the past.
    with patch("django.utils.timezone.now", return_value=timezone.now() - timedelta(days=400)):
        analyst = people.change_own(analyst, {"signature": _stored("signature.png", _flourish(5))})
        supervisor = people.change_own(supervisor, {"signature": _stored("signature.png", _flourish(8))})
    by_language = {}
    for language, (name, street, contact) in _CLIENTS.items():
        client = clients.save_client(analyst, Client(), {"name": name, "address": street, "language": language})
        clients.save_contact(analyst, Contact(client=client), {"name": contact, "email": f"{language}@example.org"})
        by_language[language] = client
    return Demo(Lab.current(), analyst, supervisor, administrator, by_language)


def _person(role: Role) -> dict[str, Any]:
    english, spanish, persian = _NAMES[role]
    translations = {"es": {"full_name": spanish}, "fa": {"full_name": persian}}
    return {"username": role.value, "full_name": english, "translations": translations}


def _stored(name: str, image: Image.Image) -> StoredFile:
    png = BytesIO()
    image.reduce(3).save(png, "PNG")
    return StoredFile.keep(name, png.getvalue(), "image/png")


def _logo() -> Image.Image:
    """A drop in a hexagon."""
    image = Image.new("RGB", (720, 720), "white")
    draw = ImageDraw.Draw(image)
    draw.regular_polygon((360, 360, 356), 6, rotation=30, fill="#14324f")
    turns = (step * math.tau / 200 for step in range(200))
    draw.polygon([(360 + 190 * math.sin(t) * math.sin(t / 2), 350 - 210 * math.cos(t)) for t in turns], fill="#e9a23b")
    return image


def _mark() -> Image.Image:
    """A tick in a toothed seal, which is no accrediting body's."""
    image = Image.new("RGB", (480, 480), "white")
    draw = ImageDraw.Draw(image)
    teeth = ((step * math.tau / 48, 208 if step % 2 else 236) for step in range(48))
    draw.polygon([(240 + r * math.sin(t), 240 + r * math.cos(t)) for t, r in teeth], fill="#14324f")
    draw.ellipse((68, 68, 412, 412), outline="white", width=10)
    draw.line([(150, 245), (215, 310), (335, 175)], fill="white", width=36, joint="curve")
    return image


def _flourish(loops: int) -> Image.Image:
    """A pen stroke that is nobody's signature."""
    image = Image.new("RGB", (1200, 360), "white")
    steps = [step / 600 for step in range(600)]
    stroke = [
        (
            120 + 950 * t + 90 * (1 - t) * math.cos(loops * math.tau * t),
            200 - 40 * t + 140 * (1 - t) ** 2 * math.sin(loops * math.tau * t),
        )
        for t in steps
    ]
    ImageDraw.Draw(image).line(stroke, fill="#1b2f77", width=9, joint="curve")
    return image
