"""Every change to calorimetry's records. Locks are taken in one order: calibration, tape roll, sample."""
