_NAMES = {
    "viewer": "overview calibration roll run run_file origin_file",
    "analyst": "calibration_add part_change roll_add roll_edit benzoic_run_add isooctane_run_add tape_run_add "
    "fuel_run_add test_save_and_add run_edit run_exclude draft draft_discard",
    "supervisor": "calorimeter_add calorimeter_set_up file_units approve reissue calibration_withdraw lot_add lot_edit "
    "roll_withdraw past_series existing_w",
}
ROLES = {role: [f"calorimetry:{name}" for name in names.split()] for role, names in _NAMES.items()}
