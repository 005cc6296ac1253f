from decimal import Decimal

import pytest

from lab.quantities import CELSIUS, FAHRENHEIT, Quantity, Unit, described
from lab.wording import word
from standards.findings import Level, Refusal

PCT, MG_KG = Unit("pct", "%"), Unit("mg_kg", "mg/kg", Decimal("0.0001"))
CONTENT, ROOM, MASS = described(
    Quantity("trial_content", "Content", (PCT, MG_KG), (0, 100), (0, 6), {"diesel": (0, 2)}),
    Quantity("trial_room", "Room", (CELSIUS,), (-10, 90), (10, 40), mistaken=(FAHRENHEIT,)),
    Quantity("trial_mass", "Mass", (Unit("g", "g"),), (0, 50), (0.3, 1.5), step="0.001"),
).values()


def test_a_usual_value_has_no_finding_up_to_the_ends_of_its_range():
    assert CONTENT.judge(Decimal(6)) == CONTENT.judge(Decimal(60_000), MG_KG) == MASS.judge(Decimal("0.3")) == []


@pytest.mark.parametrize(
    ("findings", "field", "ending"),
    [
        (lambda: CONTENT.judge(Decimal(4), product_class="diesel"), "trial_content_pct", "Was it read in mg/kg?"),
        (lambda: ROOM.judge(Decimal(77)), "trial_room_c", "Was it read in °F?"),
        (lambda: MASS.judge(Decimal("6.512"), at="runs[1].mass_g"), "runs[1].mass_g", "Was 0.6512 meant?"),
        (lambda: MASS.judge(Decimal(2)), "trial_mass_g", "Mass: 2 g is outside the usual range of 0.3 to 1.5."),
    ],
)
def test_an_unusual_value_is_a_deviation_that_names_the_field_and_the_slip(findings, field, ending):
    (finding,) = findings()
    assert (finding.level, finding.values["field"]) == (Level.DEVIATION, field)
    assert word(finding).endswith(ending)


@pytest.mark.parametrize(
    ("quantity", "value", "message"),
    [
        (CONTENT, "350", "350 % is not possible. Did you mean mg/kg?"),
        (CONTENT, "-1", "This cannot be negative."),
        (MASS, "651", "651 g is not possible: it must lie between 0 and 50."),
    ],
)
def test_an_impossible_value_is_refused(quantity, value, message):
    with pytest.raises(Refusal) as refused:
        quantity.judge(Decimal(value))
    assert (refused.value.field, word(refused.value)) == (quantity.name, message)


def test_units_convert_both_ways_and_reports_follow_the_step():
    assert round(FAHRENHEIT.to_first(Decimal(212)), 9) == 100
    assert round(FAHRENHEIT.from_first(Decimal(100)), 9) == 212
    assert (MASS.reported(0.6), CONTENT.reported(Decimal("0.050"))) == ("0.600", "0.050")
