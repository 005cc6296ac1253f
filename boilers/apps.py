from dataclasses import replace

from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class BoilersConfig(AppConfig):
    name = "boilers"

    def ready(self) -> None:
        from boilers import exports, labels, panels, wording
        from boilers.calculators import BOILER_EFFICIENCY, WASTE_HEAT_BOILER
        from boilers.logs import command
        from boilers.method import BoilerAcceptance
        from boilers.models import Boiler
        from boilers.services import basis
        from lab import calculators, methods, search, signals
        from lab.models import Item, TestRequest
        from lab.services import numbering

        wording.register()
        labels.register()
        numbering.KINDS["B"] = numbering.Kind(Item, _("Boiler tests"), 25)
        panels.register()
        exports.register()
        search.register(Boiler)
        calculators.register(replace(BOILER_EFFICIENCY, logs=command.READER))
        calculators.register(replace(WASTE_HEAT_BOILER, logs=command.READER))
        methods.register(BoilerAcceptance())
        signals.instrument_changed.connect(basis.instrument_changed)
        signals.record_changed.connect(basis.request_changed, sender=TestRequest)
        signals.test_withdrawn.connect(basis.sample_test_withdrawn)
