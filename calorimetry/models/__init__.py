from calorimetry.models.equipment import Calibration, Calorimeter, ReferenceLot, TapeRoll
from calorimetry.models.runs import Run

__all__ = ["Calibration", "Calorimeter", "ReferenceLot", "Run", "TapeRoll"]
