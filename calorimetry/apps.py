from django.apps import AppConfig


class CalorimetryConfig(AppConfig):
    name = "calorimetry"

    def ready(self) -> None:
        from calorimetry import panels
        from calorimetry.calculators import CALCULATORS
        from calorimetry.method import BombHeat
        from lab import calculators, methods

        for calculator in CALCULATORS:
            calculators.register(calculator)
        methods.register(BombHeat())
        panels.register()
