ROLES = {
    "public": ["health", "setup"],
    "viewer": ["home"],
}
