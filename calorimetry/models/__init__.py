from calorimetry.models.drafts import Draft
from calorimetry.models.equipment import Calibration, Calorimeter, ReferenceLot, TapeRoll
from calorimetry.models.runs import Run

__all__ = ["Calibration", "Calorimeter", "Draft", "ReferenceLot", "Run", "TapeRoll"]
