ROLES = {
    "public": ["certificates:look_up", "certificates:verify", "certificates:signer"],
    "viewer": [
        "certificates:list",
        "certificates:detail",
        "certificates:progress",
        "certificates:pdf",
        "certificates:draft",
    ],
    "supervisor": ["certificates:issue", "certificates:withdraw", "certificates:keep"],
}
