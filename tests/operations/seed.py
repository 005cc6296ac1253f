"""Run as a program: a small lab with one signed certificate, and a test in each language waiting for review."""

from io import BytesIO

import django
from PIL import Image

if __name__ == "__main__":
    django.setup()

    from lab.models import Client, Contact, StoredFile, User
    from lab.services import clients, laboratory, people
    from labsite.operations import database
    from tests import steps

    database.migrate()
    png = BytesIO()
    Image.new("RGB", (40, 40), "navy").save(png, "PNG")
    lab = {"name": "آزمایشگاه آزمون", "address": "1 Test Street", "logo": StoredFile.keep("logo.png", png.getvalue())}
    administrator = laboratory.set_up(lab, {"username": "administrator", "full_name": "Administrator"}, steps.PASSWORD)
    analyst, supervisor, _second = (
        people.save_user(
            administrator, User(), {"username": name, "full_name": name, "role": role}, None, steps.PASSWORD
        )
        for name, role in (("analyst", "analyst"), ("supervisor", "supervisor"), ("second", "supervisor"))
    )
    customer = clients.save_client(analyst, Client(), {"name": "Test Refinery", "address": "2 Test Road"})
    clients.save_contact(analyst, Contact(client=customer), {"name": "Quality", "email": "quality@example.org"})
    steps.certified(analyst, supervisor, steps.new_sample(analyst, customer, language="fa"))
    for language in ("fa", "es", "en"):
        steps.submitted(analyst, steps.new_sample(analyst, customer, language=language))
