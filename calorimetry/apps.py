from django.apps import AppConfig


class CalorimetryConfig(AppConfig):
    name = "calorimetry"

    def ready(self) -> None:
        from calorimetry import panels, record_changes
        from calorimetry.calculators import CALCULATORS
        from calorimetry.method import BombHeat
        from calorimetry.models import ReferenceLot, Run, TapeRoll
        from calorimetry.services import instruments
        from lab import calculators, guards, methods, search, signals

        for calculator in CALCULATORS:
            calculators.register(calculator)
        methods.register(BombHeat())
        panels.register()
        search.register_by_name(ReferenceLot)
        search.register_by_name(TapeRoll)
        record_changes.register()
        signals.instrument_changed.connect(instruments.instrument_changed)
        fixed = ("id", "kind", "calibration", "number", "test", "submission_key", "entered_by", "entered_at")
        guards.protect(Run, may_change=tuple(str(f.column) for f in Run._meta.concrete_fields if f.name not in fixed))
