"""The demo lab. All of it is made through the real services, and everything in it is invented."""

from django.db import transaction
from django.utils import translation

from labsite.demo import (
    analyses,
    attachments,
    boilers,
    bulk,
    calorimetry,
    catalogue,
    morning,
    own_fields,
    quality,
    samples,
    specifications,
    vapour,
)
from labsite.demo.lab import PASSWORD, USERNAMES, Demo, set_up

__all__ = ["PASSWORD", "USERNAMES", "Demo", "build"]

# Each adds one app's share.
PARTS = [
    own_fields.add,
    samples.add,
    attachments.add,
    calorimetry.add,
    vapour.add,
    boilers.add,
    bulk.add,
    catalogue.add,
    specifications.add,
    analyses.add,
    quality.add,
    morning.add,
]


@transaction.atomic
def build(address: str) -> Demo:
    with translation.override("en"):
        demo = set_up(address)
        with demo.lab.localised():
            for add in PARTS:
                add(demo)
    return demo
