ROLES = {
    "public": ["health", "setup"],
    "viewer": ["home", "guide", "guide_part", "guide_whole"],
}
