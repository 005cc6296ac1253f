"""What a calibration's signed record says, as plain JSON in the active language."""

from collections.abc import Sequence
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from calorimetry import drawings, existing
from calorimetry.models import Calibration, ReferenceLot, Run
from calorimetry.standing import Life, as_series_run, conditions_of, usual_conditions
from certificates import snapshots
from lab import VERSION, days
from lab.methods import Figure, Json
from lab.models import Lab, User
from lab.models.base import Fact
from lab.models.requests import ShowDay
from lab.wording import word
from standards.bomb import series
from standards.findings import Finding
from standards.rounding import report

# The columns of `comparison` after the energy: each with its step, and the deviations that mark it.
_COMPARED = (
    ("rise_c", "0.001", {"bomb.rise_differs"}),
    ("mean_c", "0.01", {"bomb.mean_temperature_differs"}),
    ("oxygen_mpa", "0.01", {"bomb.oxygen_differs", "bomb.oxygen"}),
    ("bucket_water_g", "0.01", {"bomb.bucket_water_differs"}),
    ("room_c", "0.1", {"bomb.room"}),
)


def figures(standing: series.Standing) -> list[Figure]:
    if standing.mean_j_c is None:
        return []
    basis = _("mean of the latest runs: %(count)s") % {"count": len(standing.runs)}
    if any(run.key < 0 for run in standing.runs):
        checks = sum(run.key > 0 for run in standing.runs)
        basis = (
            _("as taken over, with the checks since: %(count)s") % {"count": checks} if checks else _("as taken over")
        )
    shown = [Figure("energy_equivalent_j_c", _("Energy equivalent"), report(standing.mean_j_c, "0.1"), "J/°C", basis)]
    if standing.rsd_pct is not None:
        rsd = report(standing.rsd_pct, "0.001")
        shown.append(Figure("rsd_pct", _("Relative standard deviation"), rsd, "%", _("at most 0.1 %")))
    return shown


def drift_facts(life: Life) -> list[Fact]:
    """How far W has moved since its approval, and the trend of the runs."""
    approved, latest = life.approved, life.last_valid
    if not (approved and approved.mean_j_c and latest and latest.mean_j_c) or approved.runs == latest.runs:
        return []
    moved_pct = 100 * (latest.mean_j_c / approved.mean_j_c - 1)
    facts = [
        Fact("approved_w", _("W as approved"), f"{report(approved.mean_j_c, '0.1')} J/°C", ltr=True),
        Fact("moved", _("Drift since approval"), f"{_signed(moved_pct, '0.001')} %", ltr=True),
    ]
    counted = [as_series_run(run) for run in life.runs if run.is_accepted][-drawings.MOST_RUNS_DRAWN :]
    if (trend := series.drift_j_c_per_day(counted)) is not None:
        facts.append(Fact("trend", _("Trend per day"), f"{_signed(trend, '0.01')} J/°C", ltr=True))
    return facts


def condition_facts(life: Life, standing: series.Standing) -> list[Fact]:
    """What later firings must match."""
    usual = usual_conditions(life.behind_w(run.key for run in standing.runs))
    lines = (
        ("oxygen_mpa", _("Oxygen, absolute"), "0.01", "± 0.1 MPa"),
        ("rise_c", _("Corrected rise"), "0.01", "± 0.3 °C"),
        ("mean_c", _("Mean temperature"), "0.01", "± 0.5 °C"),
        ("bucket_water_g", _("Bucket water"), "0.1", "± 0.5 g"),
    )
    return [
        Fact(name, label, f"{report(usual[name], step)} {limit}", ltr=True)
        for name, label, step, limit in lines
        if name in usual
    ]


def origin_facts(calibration: Calibration, show_day: ShowDay = days.show_day) -> list[Fact]:
    """Of a calibration that was taken over."""
    if not calibration.origin:
        return []
    facts = [
        Fact("origin", _("Taken over as"), calibration.get_origin_display()),
        Fact("origin_record", _("The record behind it"), calibration.origin_record),
    ]
    if stated := calibration.stated:
        facts += [
            Fact("stated_w", _("Existing W"), f"{report(stated['energy_equivalent_j_c'], '0.1')} J/°C", ltr=True),
            Fact(
                "determined_on", _("Date of its last run"), show_day(date.fromisoformat(stated["determined_on"])), True
            ),
            Fact("run_count", _("Number of runs"), stated["run_count"], ltr=True),
            Fact("stated_rsd", _("Relative standard deviation"), f"{stated['rsd_pct']} %", ltr=True),
        ]
    return facts


def comparison(life: Life, runs: Sequence[Run]) -> list[Json]:
    """The conditions of each run side by side, with those marked that differ from the others' or are blank."""
    rows = []
    for run in runs:
        own, found = conditions_of(run), life.deviations_of(run)
        codes = {finding.code.removesuffix("_in_series") for finding in found}
        blank = {str(finding.values["condition"]) for finding in found if finding.code == "bomb.not_recorded"}
        energy_j = run.results["benzoic_mass_g"] * float(run.basis["benzoic_j_g"])
        cells = [{"value": report(energy_j, "10"), "differs": "bomb.energy" in codes}]
        for name, step, own_codes in _COMPARED:
            value = getattr(own, name)
            differs = bool(codes & own_codes) or any(name in each for each in blank)
            cells.append({"value": "—" if value is None else report(value, step), "differs": differs})
        rows.append({"number": str(run.number), "cells": cells})
    return rows


def content(life: Life, lab: Lab, reissued_by: User | None = None) -> Json:
    calibration, standing = life.calibration, life.last_valid
    assert standing is not None
    six = life.runs_of(run.key for run in standing.runs)
    listed = life.runs[-drawings.MOST_RUNS_DRAWN :]
    lots = list({run.lot.pk: run.lot for run in six if run.lot}.values())
    is_taken_over = life.origin_of(run.key for run in standing.runs) == Calibration.Origin.EXISTING_W
    of_existing = existing.findings(calibration.stated) if is_taken_over else []
    compared = comparison(life, six)
    analysts = sorted({str(run.entered_by.as_of(run.entered_at)) for run in six})
    signatures = [snapshots.signature(_("Approved by"), calibration.approved_by, calibration.approved_at)]
    if reissued_by:
        signatures.append(snapshots.signature(_("Issue authorised by"), reissued_by, timezone.now()))
    self_approved = [_("The person who approved this series also entered runs of it, as this laboratory allows.")]
    section = {
        "title": _("Energy equivalent"),
        "designation": "INSO 21566:2017 · ASTM D4809",
        "template": "calorimetry/pdf/calibration.html",
        "rows": snapshots.rows(
            [
                Fact("valid_from", _("W valid from"), days.print_moment(standing.since), ltr=True),
                Fact("status", _("Status at issue"), str(life.badge[1])),
                *origin_facts(calibration, days.print_day),
                Fact("analysts", _("Tested by"), " · ".join(analysts)),
            ]
        ),
        "figures": snapshots.figures(figures(standing)),
        "annex_template": "calorimetry/pdf/calibration_annex.html" if len(listed) > len(six) else "",
        "details": {
            "runs": [run_row(run, counts=False) for run in six],
            "all_runs": [run_row(run, counts=run in six) for run in listed],
            "comparison": compared,
            "runs_differ": any(cell["differs"] for row in compared for cell in row["cells"]),
            "chart": drawings.control_chart(life, height=190),
        },
        "findings": snapshots.findings(of_existing) + _findings(life, six),
        "statements": self_approved * calibration.self_approved,
        "signatures": signatures,
        "results": {"energy_equivalent_j_c": standing.mean_j_c, "rsd_pct": standing.rsd_pct},
        "software_version": VERSION,
    }
    return snapshots.of_record(lab, _("Calibration record")) | {
        "parties": [
            snapshots.block(_("Calorimeter"), [*equipment(calibration), *drift_facts(life)]),
            snapshots.block(_("Conditions"), [*materials(lots), *condition_facts(life, standing)]),
        ],
        "sections": [section],
        "statements": [_("W holds for this calorimeter, bomb and bucket only. Routine checks roll it forward.")],
    }


def materials(lots: Sequence[ReferenceLot]) -> list[Fact]:
    if not lots:
        return []
    return [
        Fact("lot", _("Benzoic acid"), "\n".join(" · ".join(filter(None, [x.name, x.certificate])) for x in lots)),
        Fact("heat", _("Certified gross heat"), ", ".join(f"{x.certified_j_g:f}" for x in lots) + " J/g", ltr=True),
    ]


def equipment(calibration: Calibration) -> list[Fact]:
    instrument = calibration.calorimeter.instrument
    return [
        Fact("name", _("Name"), instrument.name),
        Fact("serial_number", _("Serial number"), instrument.serial_number),
        Fact("maker", _("Maker and model"), instrument.maker),
        Fact("mode", _("Type"), calibration.calorimeter.get_mode_display()),
        Fact("bomb", _("Bomb"), calibration.bomb),
        Fact("bomb_volume_l", _("Bomb volume"), f"{calibration.bomb_volume_l:f} L", ltr=True),
        Fact("bucket", _("Bucket"), calibration.bucket),
    ]


def run_row(run: Run, *, counts: bool) -> Json:
    left_out = "" if run.is_accepted else _("Rejected") if run.is_rejected else _("Excluded")
    return {
        **run.results.get("reported", {}),
        "number": str(run.number),
        "fired_at": days.print_moment(run.fired_at),
        "benzoic_g": run.entry.get("benzoic_g", ""),
        "counts": counts,
        "left_out": left_out,
        "reason": run.excluded_because,
    }


def _findings(life: Life, six: list[Run]) -> list[Json]:
    """Each once, with the runs that it is about. The wire's heat, which differs by run, is in their table."""
    numbers: dict[tuple[str, str], list[str]] = {}
    for run in six:
        for finding in life.findings_of(run):
            if finding.code == "bomb.wire_in_equivalent":
                finding = Finding(finding.level, "bomb.wire_in_series", {})
            numbers.setdefault((finding.level.value, word(finding)), []).append(str(run.number))
    prefix = _("Run %(run)s:")
    return [
        {"level": level, "text": text if len(runs) == len(six) else f"{prefix % {'run': ', '.join(runs)}} {text}"}
        for (level, text), runs in numbers.items()
    ]


def _signed(value: float, step: str) -> str:
    text = report(value, step)
    return text if text.startswith("-") else f"+{text}"
