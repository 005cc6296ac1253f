ROLES = {
    "public": ["access:login_again", "access:login_status"],
    "viewer": ["access:held_form", "access:authenticator"],
    "administrator": ["access:rules", "access:unlock", "access:reset_authenticator"],
}
