ROLES = {
    "administrator": ["certificates:email_settings"],
    "viewer": ["certificates:deliveries"],
    "analyst": ["certificates:email", "certificates:email_request", "certificates:automatic_email"],
}
