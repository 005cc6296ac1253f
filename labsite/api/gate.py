"""What every call passes through: the token, the language, one transaction, and the idempotency key."""

import hashlib
import re
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

from django.core.exceptions import RequestDataTooBig
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt

from lab.access import LabRequest, public
from lab.models import User
from labsite.api import tokens
from labsite.api.errors import failure, too_large
from labsite.models import KeptAnswer

KEY_HEADER = "Idempotency-Key"
KEY_LIFE = timedelta(days=30)

View = Callable[..., HttpResponse]


class ApiRequest(LabRequest):
    """`auth` is the token's owner. `user` is whoever a browser's cookie names, and counts for nothing here."""

    auth: User


def gated(view: View, *, writes: bool = True, takes_login: bool = False) -> View:
    """A view that `writes` does all of a POST or PATCH or none of it. `takes_login` lets a browser in too."""

    @public
    @csrf_exempt
    @wraps(view)
    def gate(request: ApiRequest, **path: Any) -> HttpResponse:
        user = _bearer(request) or (request.user if takes_login and request.user.is_authenticated else None)
        if user is None:
            response: HttpResponse = failure(
                401, "unauthorised", _("Send a valid token as: Authorization: Bearer TOKEN")
            )
            response["WWW-Authenticate"] = "Bearer"
            return response
        request.auth = user
        asked = translation.get_language_from_request(request) if "Accept-Language" in request.headers else None
        with translation.override(asked or user.language):
            if writes and request.method in ("POST", "PATCH"):
                response = _write(request, lambda: view(request, **path))
            else:
                response = view(request, **path)
            if response.status_code == 405:
                allowed = response["Allow"]
                response = failure(
                    405, "method_not_allowed", _("This address takes: %(methods)s") % {"methods": allowed}
                )
                response["Allow"] = allowed
            response["Content-Language"] = asked or user.language
        return response

    return gate


def _bearer(request: HttpRequest) -> User | None:
    scheme, _space, secret = request.headers.get("Authorization", "").strip().partition(" ")
    return tokens.owner_of(secret.strip()) if scheme.lower() == "bearer" else None


def _write(request: ApiRequest, answer: Callable[[], HttpResponse]) -> HttpResponse:
    key = request.headers.get(KEY_HEADER) if request.method == "POST" else None
    if key is not None and not re.fullmatch("[ -~]{1,200}", key):
        return failure(422, "invalid", _("A key has 1 to 200 ASCII characters."), KEY_HEADER)
    try:
        # Read before the transaction, or a slow sender would hold SQLite's one write lock.
        sha256 = hashlib.sha256(request.path.encode() + b"\n" + request.body).hexdigest()
    except RequestDataTooBig:
        return too_large()
    with transaction.atomic():
        response = answer() if key is None else _once(request.auth, key, sha256, answer)
        # Failures arrive here as answers. The key goes back too, so that the corrected call may use it.
        if response.status_code >= 400:
            transaction.set_rollback(True)
    return response


def _once(user: User, key: str, sha256: str, answer: Callable[[], HttpResponse]) -> HttpResponse:
    KeptAnswer.objects.filter(created_at__lt=timezone.now() - KEY_LIFE).delete()
    # A twin that arrives meanwhile waits on the unique constraint, and then finds the finished row.
    kept, is_new = KeptAnswer.objects.get_or_create(user=user, key=key, defaults={"request_sha256": sha256})
    if kept.request_sha256 != sha256:
        return failure(422, "key_reused", _("This key was already used for a different request."), KEY_HEADER)
    if not is_new:
        headers = {"Idempotent-Replayed": "true"}
        return HttpResponse(kept.body, status=kept.status, content_type="application/json", headers=headers)
    response = answer()
    if response.status_code < 400:
        kept.status, kept.body = response.status_code, response.content.decode()
        kept.save()
    return response
