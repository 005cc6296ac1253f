"""What the worksheet says beside its fields: the values with which to enter each figure, and what to expect."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from fuels.vapour import slips
from fuels.vapour.calculator import parts
from fuels.vapour.reading import Determination, read_determination, read_fuel
from lab.methods import Json
from lab.reading.inputs import Inputs
from lab.wording import Text
from standards.findings import Finding, Refusal
from standards.rounding import report
from standards.vapour_pressure import estimates, pressures
from standards.vapour_pressure.curve import Curve, figure_entries
from standards.vapour_pressure.line import Source
from standards.vapour_pressure.units import Degrees

PREFIXES = ("", "duplicate_")
_FIGURES = ("figure_2", "figure_3", "figure_1", "figure_4")


@dataclass
class Guide:
    name: str
    enter_with: list[tuple[Text, str]] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    slips: list[Finding | Refusal] = field(default_factory=list)


def guides_for(data: Json, at_unit: Degrees) -> dict[str, Guide]:
    """As much as unfinished or faulty inputs allow; the live result names the fault."""
    names = ["range", *(prefix + name for prefix in PREFIXES for name in (*_FIGURES, "slips"))]
    guides = {name: Guide(name) for name in names}
    done: list[Determination] = []
    try:
        for prefix, inputs in zip(PREFIXES, parts(Inputs(data)), strict=False):
            curve, _unit, gravity, findings = read_fuel(inputs)
            guides["range"].slips += slips.among(findings)
            _enter_figures(curve, gravity, *(guides[prefix + name] for name in _FIGURES))
            done.append(determination := read_determination(inputs, done[0].given if done else None))
            guides[f"{prefix}slips"].slips = [found for found in determination.findings if found.code.endswith("slip")]
            if determination.line.lower_source is Source.READ:
                efv0 = Degrees.F.write(determination.line.efv0_f)
                guides[f"{prefix}figure_3"].lines.append(_("Your readings give %(value)s.") % {"value": efv0})
    except Refusal as refusal:
        if refusal.code == "vapour.estimate_above_midpoint":  # before any temperature is typed, or the fold opened
            guides["range"].slips.append(refusal)
    if done:
        ends = pressures.reported_range(pressures.common_range_f(each.line for each in done), at_unit)
        low, high = (f"{end} {at_unit.symbol}" for end in ends)
        guides["range"].lines.append(_("The line holds from %(low)s to %(high)s.") % {"low": low, "high": high})
    return guides


def _enter_figures(curve: Curve, gravity: float, two: Guide, three: Guide, one: Guide, four: Guide) -> None:
    entries = figure_entries(curve, gravity)
    vabp, api = ("VABP", f"{entries['vabp_f']} °F"), (_("API gravity"), entries["api_gravity"])
    two.enter_with = [("t50", f"{entries['t50_f']} °F"), (_("10/70 slope"), entries["slope_10_70"])]
    spans = {"t10 − IBP": "0_10", "t30 − t10": "10_30", "t50 − t30": "30_50"}
    three.enter_with = [(label, f"{entries[f'difference_{span}_f']} °F") for label, span in spans.items()]
    one.enter_with = [vabp, api, (_("10/90 slope"), entries["slope_10_90"]), (_("Ratio"), entries["ratio"])]
    four.enter_with = [vabp, api]
    if (efv0_f := estimates.efv0_f(curve.ibp_f, gravity)) < curve.t50_f:
        three.lines.append(_("For comparison, the estimate of EFV0 is %(value)s.") % {"value": Degrees.F.write(efv0_f)})
    if point := estimates.critical_point(curve, gravity):
        critical = f"{report(point.critical_f, '1')} °F"
        one.lines.append(
            _("The focal point should lie beyond the critical point, estimated at %(value)s.")
            % {"value": f"{critical}, {report(point.critical_psia, '1')} psia"}
        )
        four.lines.append(_("For comparison, the estimate is %(value)s.") % {"value": critical})
