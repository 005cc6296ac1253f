"""The true vapour pressure of distillate fuels: INSO 19534, ASTM D2889."""


def register() -> None:
    from fuels.vapour.method import VapourPressure
    from fuels.vapour.wording import MESSAGES
    from lab import calculators, methods, wording

    wording.register(MESSAGES)
    calculators.register(VapourPressure.calculator)
    methods.register(VapourPressure())
