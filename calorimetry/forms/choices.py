"""The choices on the run form that decide which numbers it asks for."""

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from calorimetry import quantities
from calorimetry.quantities import FIELDS
from lab.methods import Json
from lab.wording import Text

ACID_GIVEN, IGNITION_GIVEN = quantities.in_any_unit("e1_j"), quantities.in_any_unit("e4_j")
# `gauge` and `absolute` are in MPa; `gauge_bar` and the like are not.
OXYGEN_FIELDS = {
    f"{basis}_{FIELDS[name].unit.key}".removesuffix("_mpa"): name
    for basis, first in (("gauge", "oxygen_gauge_mpa"), ("absolute", "oxygen_mpa"))
    for name in quantities.in_any_unit(first)
}


def _with_unit(label: Text, name: str) -> Text:
    return format_lazy("{} · {}", label, FIELDS[name].symbol)


OXYGEN = {
    choice: _with_unit(_("Gauge") if choice.startswith("gauge") else _("Absolute"), name)
    for choice, name in OXYGEN_FIELDS.items()
}
ACID = {"titrant": _("From the titrant"), **{name: _with_unit(_("As a heat"), name) for name in ACID_GIVEN}}
IGNITION = {
    **quantities.WIRES,
    "": _("Weighed, as a fuse"),
    **{name: _with_unit(_("As a heat"), name) for name in IGNITION_GIVEN},
}


def made_in(entry: Json) -> Json:
    """The choices with which the form asks for this entry's numbers."""
    return {
        "wire": next((name for name in IGNITION_GIVEN if name in entry), entry.get("wire", "")),
        "acid": next((name for name in ACID_GIVEN if name in entry), "titrant"),
        "oxygen": next((choice for choice, name in OXYGEN_FIELDS.items() if name in entry), "gauge"),
        "masses": "weighings" if "filled_cup_g" in entry else "direct",
    }
