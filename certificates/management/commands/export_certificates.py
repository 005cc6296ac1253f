from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from certificates import file_names
from certificates.models import Certificate, SignedPdf
from lab import jobs
from lab.management.base import LabCommand


class Command(LabCommand):
    help = "Write every issued PDF into a directory, byte for byte as it was signed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("directory", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        directory: Path = options["directory"]
        unrendered = Certificate.objects.filter(pdf__isnull=True)
        while unrendered.exists() and jobs.run_due():
            pass
        count, names = 0, file_names.Unique()
        try:
            directory.mkdir(parents=True, exist_ok=True)
            pdfs = SignedPdf.objects.values_list("certificate__number", "certificate__status", "content")
            for number, status, content in pdfs.order_by("pk").iterator(chunk_size=50):
                (directory / (name := names.pdf(number))).write_bytes(content)
                self.stdout.write(f"{name}\t{status}")
                count += 1
        except OSError as error:
            raise CommandError(f"Cannot write to {directory}: {error.strerror}.") from None
        self.stdout.write(f"Certificates written to {directory}: {count}")
        if missing := list(unrendered.values_list("number", flat=True)[:20]):
            raise CommandError(f"Not rendered yet, so not written: {', '.join(missing)}")
