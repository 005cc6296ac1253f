_NAMES = {
    "viewer": "overview chart points investigations investigation rounds round reports report_pdf",
    "analyst": "preview record import round_add",
    "supervisor": "material_add material_edit lot_add chart_add chart_edit baseline uncertainty point_exclude"
    " investigation_close round_edit round_exclude report_sign",
}
ROLES = {role: [f"quality:{name}" for name in names.split()] for role, names in _NAMES.items()}
