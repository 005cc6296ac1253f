import sys
from argparse import ArgumentParser
from getpass import getpass
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError

from certificates import keys
from lab import history
from lab.models import Lab
from labsite.operations.management.base import CurrentLabCommand


class Command(CurrentLabCommand):
    help = "Sign from now on with the key in a PKCS#12 file. Its password is asked for, or read from standard input."

    def add_arguments(self, parser: ArgumentParser) -> None:
        source = parser.add_mutually_exclusive_group(required=True)
        source.add_argument("file", type=Path, nargs="?", help="a .p12 or .pfx file")
        source.add_argument("--self-signed", action="store_true", help="make a new key instead")

    def handle(self, *args: Any, **options: Any) -> None:
        lab, path = Lab.current(), options["file"]
        try:
            content = keys.unlocked(path.read_bytes(), _password()) if path else keys.self_signed(lab.name)
        except OSError as error:
            raise CommandError(f"Cannot read {path}: {error.strerror}.") from None
        except keys.UnusableKey as error:
            raise CommandError(f"{error} The present key stays in use.") from None
        old, new = keys.identity(), keys.replace(content)
        history.log(None, "signing_key_replaced", lab, {"fingerprint": [old and old.fingerprint, new.fingerprint]})
        self.stdout.write(f"Certificates are now signed as {new.subject}, until {new.expires_at:%Y-%m-%d}.")
        self.stdout.write(f"SHA-256 fingerprint: {new.fingerprint}\nTake a backup now.")
        for warning in keys.warnings_for(content):
            self.stderr.write(f"Warning: {warning}")


def _password() -> str:
    return getpass("The file's password: ") if sys.stdin.isatty() else sys.stdin.readline().rstrip("\r\n")
