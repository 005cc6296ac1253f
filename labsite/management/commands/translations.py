from argparse import ArgumentParser
from typing import Any

import polib
from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from labsite import messages
from labsite.catalogues import catalogue_path
from labsite.guide import checking as guide


class Command(BaseCommand):
    help = "Bring the catalogues in labsite/locale up to date with the source, and list what needs translating."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--check", action="store_true", help="change nothing; fail on any fault")

    def handle(self, *args: Any, **options: Any) -> None:
        found = messages.in_source()
        languages = [code for code, _name in settings.LANGUAGES if code != settings.LANGUAGE_CODE]
        if not options["check"]:
            for language in languages:
                update(language, found)
        faults = [f"{language}: {fault}" for language in languages for fault in messages.faults(language, found)]
        faults += [fault for language in languages for fault in guide.faults(language)]
        if faults:
            raise CommandError("\n".join([f"{len(faults)} faults in the translations:", *faults]))
        self.stdout.write(f"All {len(found)} messages are translated into {' and '.join(languages)}.")


def update(language: str, found: messages.Messages) -> None:
    catalogue = polib.pofile(str(catalogue_path(language)), wrapwidth=0)
    known = {(entry.msgctxt, entry.msgid): entry for entry in catalogue}
    catalogue[:] = [
        known.get((context, text))
        or polib.POEntry(
            msgctxt=context, msgid=text, msgid_plural=plural, msgstr_plural={0: "", 1: ""} if plural else {}
        )
        for (context, text), plural in found.items()
    ]
    catalogue.save()
