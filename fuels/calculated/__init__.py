"""Properties calculated from a sample's other results: cetane index, CCAI, heats and hydrogen."""


def register() -> None:
    from fuels.calculated.calculators import CALCULATORS
    from fuels.calculated.methods import METHODS
    from fuels.calculated.wording import MESSAGES
    from lab import calculators, methods, wording

    wording.register(MESSAGES)
    for calculator in CALCULATORS:
        calculators.register(calculator)
    for method in METHODS:
        methods.register(method)
        wording.register({f"field.{each.name}": each.label for each in method.gives} | wording.MESSAGES)
