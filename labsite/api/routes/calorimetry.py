"""What a bomb run names by id. Calibrating is signed, so it stays in the browser."""

from typing import Any

from ninja import Field, Router, Schema

from calorimetry.models import Calibration, TapeRoll
from calorimetry.standing import Life, RollSummary, lives, roll_summaries
from labsite.api.gate import ApiRequest
from labsite.api.paging import Page, documented, page

router = Router(tags=["registers"])


class CalibrationOut(Schema):
    id: int
    instrument_id: int
    calorimeter: str
    mode: str
    bomb: str
    bucket: str
    energy_equivalent_j_c: str | None = Field(description="The present W; null while fuel runs would be refused.")


class TapeRollOut(Schema):
    id: int
    name: str
    is_active: bool
    heat_j_g: str | None = Field(description="Null until it is measured, and once it is withdrawn.")


@router.get("/calibrations", response=Page[CalibrationOut], openapi_extra=documented())
def list_calibrations(request: ApiRequest) -> Any:
    found = page(request, Calibration.objects.select_related("calorimeter__instrument"))
    return found | {"items": [_calibration(life) for life in lives(found["items"])]}


@router.get("/tape-rolls", response=Page[TapeRollOut], openapi_extra=documented())
def list_tape_rolls(request: ApiRequest) -> Any:
    found = page(request, TapeRoll.objects.all())
    return found | {"items": [_roll(summary) for summary in roll_summaries(found["items"])]}


def _calibration(life: Life) -> dict[str, Any]:
    calibration, calorimeter = life.calibration, life.calibration.calorimeter
    return {
        "id": calibration.pk,
        "instrument_id": calorimeter.instrument_id,
        "calorimeter": calorimeter.instrument.name,
        "mode": calorimeter.mode,
        "bomb": calibration.bomb,
        "bucket": calibration.bucket,
        "energy_equivalent_j_c": None if calibration.withdrawn_at else life.shown_w or None,
    }


def _roll(summary: RollSummary) -> dict[str, Any]:
    roll = summary.roll
    return {"id": roll.pk, "name": roll.name, "is_active": roll.is_active, "heat_j_g": summary.shown_heat or None}
