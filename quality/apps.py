from django.apps import AppConfig


class QualityConfig(AppConfig):
    name = "quality"

    def ready(self) -> None:
        from lab import calculators, wording
        from quality.calculators import CONTROL_CHART, PROFICIENCY, UNCERTAINTY
        from quality.wording import MESSAGES

        wording.register(MESSAGES)
        for calculator in (CONTROL_CHART, UNCERTAINTY, PROFICIENCY):
            calculators.register(calculator)
