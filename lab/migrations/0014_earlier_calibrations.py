"""Each instrument's calibrations and spells out of service, from its row and the events that changed it.

It imports nothing of the product, so that later code cannot break it. No test or run is touched.
"""

from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from django.db import migrations

_OWN = ("calibration_certificate", "calibrated_on", "due_on")
_LIMITS = (
    "error_c",
    "error_g",
    "error_kpa",
    "error_o2_points",
    "error_co2_points",
    "error_co_pct_of_range",
    "error_pct_of_reading",
)
State = dict[str, Any]


def build(apps: Any, _editor: Any) -> None:
    lab = apps.get_model("lab", "Lab").objects.first()
    zone = ZoneInfo(lab.time_zone if lab else "UTC")
    calibration, spell = (apps.get_model("lab", name) for name in ("InstrumentCalibration", "OutOfService"))
    events = apps.get_model("lab", "Event").objects.filter(model="lab.instrument").order_by("-pk")
    for instrument in apps.get_model("lab", "Instrument").objects.order_by("pk"):
        states = _states(instrument, list(events.filter(record_id=instrument.pk)), zone)
        for values in _calibrations(states):
            calibration.objects.create(instrument=instrument, **values)
        for values in _spells(states):
            spell.objects.create(instrument=instrument, **values)


def _states(instrument: Any, newest_first: list[Any], zone: ZoneInfo) -> list[tuple[datetime, State]]:
    """What its row said from each moment on, oldest first. Worked back from the present."""
    state = {name: getattr(instrument, name) for name in (*_OWN, *_LIMITS, "is_active")}
    states = []
    for event in newest_first:
        states.append((event.at.astimezone(zone), state))
        if event.action == "created":
            return states[::-1]
        state = state | {name: _read(name, old) for name, (old, _new) in event.changes.items() if name in state}
    return [(states[-1][0] if states else datetime.now(zone), state), *states[::-1]]


def _read(name: str, value: Any) -> Any:
    if name == "calibration_certificate":
        return value or ""
    return date.fromisoformat(value) if value and name.endswith("_on") else value


def _calibrations(states: list[tuple[datetime, State]]) -> list[State]:
    kept: list[State] = []
    for at, state in states:
        stated = {name: state[name] for name in (*_OWN, *_LIMITS)}
        day = stated["calibrated_on"]
        # A date that was set back to an earlier calibration's, or before it, undid those that followed.
        while len(kept) > 1 and day and day <= _counts_from(kept[-2]):
            kept.pop()
        if kept and not _is_renewal(kept[-1], stated, at.date()):
            if kept[-1]["calibrated_on"] and not day and len(kept) > 1:
                stated["renewed_on"] = kept[-1]["calibrated_on"]
            kept[-1] |= stated
        elif any(stated[name] for name in _OWN):
            kept.append(stated | {"renewed_on": at.date() if kept and not day else None})
    return kept


def _counts_from(calibration: State) -> date:
    return calibration["calibrated_on"] or calibration["renewed_on"] or date.min


def _is_renewal(old: State, new: State, today: date) -> bool:
    if old["calibrated_on"]:
        return (new["calibrated_on"] or date.min) > old["calibrated_on"]
    if not new["calibrated_on"]:
        due_on = old["due_on"] or date.max
        return due_on < today and due_on < (new["due_on"] or date.min)
    differs = any(old[name] and old[name] != new[name] for name in ("due_on", "calibration_certificate"))
    return differs and new["calibrated_on"] >= _counts_from(old)


def _spells(states: list[tuple[datetime, State]]) -> list[State]:
    spells: list[State] = []
    for at, state in states:
        is_out = bool(spells) and "ends_at" not in spells[-1]
        if is_out and state["is_active"]:
            spells[-1]["ends_at"] = max(at.replace(second=0, microsecond=0), spells[-1]["starts_at"])
        elif not is_out and not state["is_active"]:
            spells.append({"starts_at": at})
    return spells


class Migration(migrations.Migration):
    dependencies = [("lab", "0013_instrument_history")]
    operations = [migrations.RunPython(build, migrations.RunPython.noop)]
