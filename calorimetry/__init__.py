"""Bomb calorimetry: calorimeters, calibrations, tape rolls and firings."""
