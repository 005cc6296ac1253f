ROLES = {
    "viewer": [
        "fuels:samples",
        "fuels:products",
        "fuels:labels",
        "fuels:notice",
        "fuels:receipt",
        "fuels:trend",
        "fuels:specifications",
    ],
    "analyst": [
        *("fuels:register", "fuels:sample_edit", "fuels:properties", "fuels:reject", "fuels:custody"),
        *("fuels:worksheet", "fuels:agreement", "fuels:upload", "fuels:import", "fuels:import_template"),
        *("fuels:import_progress", "fuels:import_original", "fuels:vapour_guides", "fuels:sample_tests"),
        "fuels:notice_email",
        "fuels:late_samples",
    ],
    "supervisor": [
        *("fuels:product_add", "fuels:product_edit"),
        *("fuels:specification_add", "fuels:specification_edit", "fuels:uncertainties"),
        "fuels:specification_apply",
        "fuels:take_back",
    ],
}
