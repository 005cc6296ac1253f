"""Every change to calorimetry's records. Locks are taken in one order: calorimeter, calibration, tape roll, sample."""
