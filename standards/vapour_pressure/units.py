"""The method works in °F and psia; people also use °C and kPa."""

from enum import StrEnum

from standards.rounding import report

KPA_PER_PSI = 6.894757
ATMOSPHERE_PSIA = 14.7
RANKINE_AT_0_F = 459.67


def tidy(value: float) -> float:
    """Without the last bits of float error, so that a limit or a tie is met alike in either unit."""
    return round(value, 9)


class Degrees(StrEnum):
    """A temperature unit. Its value is the suffix of field names, as in `at_c`.

    >>> Degrees.C.to_f(38), Degrees.C.span_to_f(38), Degrees.C.write(400)
    (100.4, 68.4, '204.4 °C')
    """

    C = "c"
    F = "f"

    @property
    def symbol(self) -> str:
        return f"°{self.name}"

    @property
    def other(self) -> "Degrees":
        return Degrees.F if self is Degrees.C else Degrees.C

    def to_f(self, temperature: float) -> float:
        return tidy(temperature * 1.8 + 32) if self is Degrees.C else temperature

    def from_f(self, temperature_f: float) -> float:
        return tidy((temperature_f - 32) / 1.8) if self is Degrees.C else temperature_f

    def span_to_f(self, span: float) -> float:
        return tidy(span * 1.8) if self is Degrees.C else span

    def span_from_f(self, span_f: float) -> float:
        return tidy(span_f / 1.8 if self is Degrees.C else span_f)

    def write(self, temperature_f: float) -> str:
        return f"{report(self.from_f(temperature_f), '0.1')} {self.symbol}"
