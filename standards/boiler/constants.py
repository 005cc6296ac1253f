"""The reference state (3.2, 4.2) and the units that the other modules share."""

REFERENCE_C = 25.0
LATENT_HEAT_KJ_KG = 2442.5
NORMAL_PRESSURE_KPA = 101.325
ZERO_C_IN_K = 273.15
NORMAL_MOLAR_VOLUME_M3_KMOL = 22.414
SECONDS_PER_HOUR = 3600
HOTTEST_GAS_C = 1200

# Binary floats must not push a value that lies exactly on a limit over it.
SLACK = 1e-9
