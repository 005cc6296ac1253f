ROLES = {
    "public": ["certificates:look_up", "certificates:verify", "certificates:signer"],
    "viewer": [
        "certificates:list",
        "certificates:detail",
        "certificates:progress",
        "certificates:pdf",
        "certificates:draft",
        "certificates:list_zip",
        "certificates:list_pdf",
        "certificates:request_zip",
        "certificates:request_pdf",
    ],
    "supervisor": ["certificates:issue", "certificates:withdraw", "certificates:keep", "certificates:summarise"],
    "administrator": ["certificates:paper", "certificates:paper_preview"],
}
