"""The estimated heat of combustion: INSO 19541, COVENIN 3093, ASTM D4868."""


def register() -> None:
    from fuels.heat.method import HeatEstimate
    from fuels.heat.wording import MESSAGES
    from lab import calculators, methods, wording

    wording.register(MESSAGES)
    calculators.register(HeatEstimate.calculator)
    methods.register(HeatEstimate())
