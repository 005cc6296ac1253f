ROLES = {
    "viewer": ["certificates:deliveries"],
    "analyst": ["certificates:email", "certificates:email_request", "certificates:automatic_email"],
}
