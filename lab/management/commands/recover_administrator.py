import secrets
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from lab.management.base import LabCommand
from lab.models import Role, User
from lab.services.people import recover_administrator


class Command(LabCommand):
    help = "Make a user an active administrator, and print a new password for them. The history records it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, **options: Any) -> None:
        person = User.objects.filter(username__iexact=options["username"]).first()
        if person is None:
            names = ", ".join(User.objects.filter(role=Role.ADMINISTRATOR).values_list("username", flat=True))
            raise CommandError(f"There is no user “{options['username']}”. The administrators are: {names}.")
        password = secrets.token_urlsafe(12)
        recover_administrator(person, password)
        self.stdout.write(f"Log in as {person.username} with the password {password} and change it.")
