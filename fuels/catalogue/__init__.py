"""The catalogue: tests that a supervisor defines as records, and that register as methods like any other."""


def register() -> None:
    from fuels.catalogue import loading, services
    from fuels.catalogue.wording import MESSAGES
    from lab import wording
    from lab.methods import METHODS
    from lab.signals import lab_set_up

    wording.register(MESSAGES)
    METHODS.load = loading.kept_methods
    lab_set_up.connect(services.start_new_lab)
