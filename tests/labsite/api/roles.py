from labsite.api.urls import urlpatterns

ROLES = {
    "viewer": ["api_tokens", "api_token_revoke", "api_reference"],
    # Whatever is added under /api/v1/ must turn a stranger away.
    "token": [f"api:{route.name}" for route in urlpatterns[-1].url_patterns],
}
