"""The catalogue: tests that a supervisor defines as records, and that register as methods like any other."""

from django.utils.translation import gettext_lazy as _


def register() -> None:
    from fuels.catalogue import loading, services
    from fuels.catalogue.wording import LABELS, MESSAGES
    from lab import slots, wording
    from lab.methods import METHODS
    from lab.signals import lab_set_up

    wording.register(MESSAGES)
    wording.register({f"field.{name}": label for name, label in LABELS.items()} | wording.MESSAGES)
    slots.add_link("lab", _("Catalogue of tests"), "fuels:catalogue", order=18)
    METHODS.load = loading.kept_methods
    lab_set_up.connect(services.start_new_lab)
