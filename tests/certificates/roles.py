ROLES = {
    "public": ["certificates:look_up", "certificates:verify"],
    "viewer": [
        "certificates:list",
        "certificates:detail",
        "certificates:progress",
        "certificates:pdf",
        "certificates:draft",
    ],
    "supervisor": ["certificates:issue", "certificates:withdraw"],
}
