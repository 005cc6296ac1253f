import threading

from django.contrib.auth.hashers import Argon2PasswordHasher

# Each hash holds its memory while it runs, and a whole shift logs in at once.
_room = threading.Semaphore(2)


class Argon2id(Argon2PasswordHasher):
    """At the cost that OWASP's Password Storage Cheat Sheet recommends."""

    memory_cost = 19 * 1024  # KiB
    time_cost = 2
    parallelism = 1

    def encode(self, password: str, salt: str) -> str:
        with _room:
            return super().encode(password, salt)

    def verify(self, password: str, encoded: str) -> bool:
        with _room:
            return super().verify(password, encoded)
