"""What the run form starts with."""

from decimal import Decimal

from django.utils import timezone

from calorimetry import quantities
from calorimetry.forms import choices, uploads
from calorimetry.models import Calorimeter, Draft, ReferenceLot, Run
from lab.methods import Json
from standards.bomb.corrections import SODIUM_HYDROXIDE_N


def stored(run: Run) -> Json:
    numbers = {name: Decimal(text) for name, text in run.entry.items() if name in quantities.FIELDS}
    was_pasted = run.file and run.file.content_type == uploads.PASTED_TYPE
    return {
        **run.entry,
        **numbers,
        **choices.made_in(run.entry),
        **{name: getattr(run, name) for name in ("version", "fired_at", "lot", "roll", "balance", "thermometer")},
        **{uploads.ANSWER_PREFIX + name: answer for name, answer in run.answers.items()},
        "file": "" if was_pasted else uploads.token_of(run.file),
        "pasted": bytes(run.file.content).decode() if run.file and was_pasted else "",
    }


def usual(run: Run, calorimeter: Calorimeter) -> Json:
    """How things are done carries over from the calorimeter's last run. What is measured never does."""
    values: Json = {"wire": "iron", "oxygen": "gauge", "masses": "direct", "bomb_water_g": Decimal("1.0")}
    values |= {"titrant_normality": Decimal(str(SODIUM_HYDROXIDE_N))}
    earlier = Run.objects.filter(calibration__calorimeter=calorimeter).defer("readings").order_by("-pk")
    if last := earlier.select_related("balance", "thermometer").first():
        values |= {name: Decimal(last.entry[name]) for name in ("titrant_normality", "fuse_j_g") if name in last.entry}
        values |= choices.made_in(last.entry)
        used = {"balance": last.balance, "thermometer": last.thermometer}
        values |= {name: one.pk if one and one.is_active else None for name, one in used.items()}
    if last := earlier.filter(kind=run.kind).first():
        values |= {"masses": choices.made_in(last.entry)["masses"], "lot": last.lot_id}
        values["roll"] = last.roll_id if last.test_id == run.test_id else None
    lots = list(ReferenceLot.objects.filter(substance=run.kind, is_active=True).values_list("pk", flat=True))
    values["lot"] = values["lot"] if values.get("lot") in lots else next(reversed(lots), None)
    return values | {"calibration": run.calibration_id, "fired_at": timezone.now()}


def drafted(draft: Draft) -> Json:
    return {
        **draft.typed,
        **{name: Decimal(text) for name, text in draft.numbers.items()},
        **({"fired_at": draft.fired_at} if draft.fired_at else {}),
        "calibration": draft.calibration_id,
        "file": uploads.token_of(draft.file),
        "submission_key": draft.submission_key,
        "version": draft.version,
    }
