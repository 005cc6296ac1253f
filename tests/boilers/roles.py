ROLES = {
    "viewer": ["boilers:boilers", "boilers:boiler", "boilers:items", "boilers:log_download"],
    "analyst": [
        *("boilers:boiler_add", "boilers:boiler_edit", "boilers:choices", "boilers:register", "boilers:item_edit"),
        *("boilers:test", "boilers:fuel", "boilers:instruments"),
        *("boilers:rate", "boilers:rate_add", "boilers:rate_edit", "boilers:rate_remove"),
        *("boilers:strike_out", "boilers:restore", "boilers:log_upload", "boilers:log_confirm"),
    ],
}
