"""Rounding for reports: once, at the end, in decimal, ties to even."""

from decimal import ROUND_HALF_EVEN, Decimal, localcontext


def as_decimal(value: Decimal | float | str) -> Decimal:
    """A float counts as the digits it prints as, so that 42.815 is a tie and not 42.81499…"""
    return Decimal(repr(value)) if isinstance(value, float) else Decimal(value)


def round_to(value: Decimal | float, step: Decimal | str) -> Decimal:
    """The nearest multiple of `step`, with as many decimals as `step` has.

    >>> round_to(42.815, "0.01"), round_to(42.825, "0.01"), round_to(42.0905, "0.002")
    (Decimal('42.82'), Decimal('42.82'), Decimal('42.090'))
    """
    step = Decimal(step)
    with localcontext(prec=400):  # room for any finite float
        rounded = ((as_decimal(value) / step).to_integral_value(ROUND_HALF_EVEN) * step).quantize(step)
        return rounded if rounded else abs(rounded)


def report(value: Decimal | float, step: Decimal | str) -> str:
    """The one string that the screen, the PDF, exports and the API all show.

    >>> report(39.7, "0.01"), report(-0.001, "0.01"), report(1836.6, "5")
    ('39.70', '0.00', '1835')
    """
    return f"{round_to(value, step):f}"


def plain(value: Decimal | float, digits: int = 8) -> str:
    """An intermediate value for a worked calculation: `digits` significant figures, no exponent or padding.

    >>> plain(0.00050), plain(45.588351234), plain(1200.0)
    ('0.0005', '45.588351', '1200')
    """
    with localcontext(prec=digits, rounding=ROUND_HALF_EVEN):
        return f"{(as_decimal(value) + 0).normalize():f}"


def step_for(value: Decimal | float, figures: int) -> Decimal:
    """The step that leaves `value` with so many significant figures.

    >>> [report(value, step_for(value, 4)) for value in (2.84567, 9.9996, 380, 12345.6)]
    ['2.846', '10.00', '380.0', '12350']
    """
    with localcontext(prec=figures, rounding=ROUND_HALF_EVEN):
        rounded = +as_decimal(value)
    return Decimal(1).scaleb((rounded.adjusted() if rounded else 0) - figures + 1)
