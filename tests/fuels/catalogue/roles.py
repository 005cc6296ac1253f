ROLES = {
    "viewer": ["fuels:catalogue", "fuels:catalogue_export"],
    "supervisor": [f"fuels:catalogue_{name}" for name in ("add", "edit", "starter", "accredit", "load")],
}
