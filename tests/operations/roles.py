ROLES = {
    "public": ["access:login_again", "access:login_status"],
    "viewer": ["access:held_form", "access:authenticator", "operations:validation", "operations:validation_pdf"],
    "supervisor": ["operations:history"],
    "administrator": [
        "access:rules",
        "access:unlock",
        "access:reset_authenticator",
        "operations:system",
        "operations:backup_schedule",
        "operations:back_up_now",
    ],
}
