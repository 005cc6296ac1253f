"""Lists come oldest first, in pages that follow an id, so that a record added meanwhile shifts nothing."""

from typing import Any, Generic, TypeVar

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import translation
from django_filters import FilterSet, ModelChoiceFilter
from pydantic import BaseModel, Field

from labsite.api.errors import Invalid, unknown_field

T = TypeVar("T")
USUAL_LIMIT, MOST = 50, 200


class Page(BaseModel, Generic[T]):
    items: list[T]
    next: str | None = Field(description="The path and query of the next page; null on the last.")


class _Place(forms.Form):
    limit = forms.IntegerField(min_value=1, max_value=MOST, required=False)
    after = forms.IntegerField(min_value=0, required=False)


def page(request: HttpRequest, rows: QuerySet[Any], filter_class: type[FilterSet] | None = None) -> dict[str, Any]:
    """Narrowed by the same filters as the list's page in the browser."""
    place, filters = _Place(request.GET), filter_class(request.GET, rows) if filter_class else None
    checked = [place, *([filters.form] if filters else [])]
    # A misspelt filter must not pass for one that matched everything.
    for name in request.GET:
        if not any(name in form.fields for form in checked):
            raise unknown_field(name)
    for form in checked:
        for name, messages in form.errors.items():
            raise Invalid(name, "invalid", str(messages[0]))
    limit, after = place.cleaned_data["limit"] or USUAL_LIMIT, place.cleaned_data["after"] or 0
    found = list((filters.qs if filters else rows).filter(pk__gt=after).order_by("pk")[: limit + 1])
    if len(found) <= limit:
        return {"items": found, "next": None}
    query = request.GET.copy()
    query["after"] = str(found[limit - 1].pk)
    return {"items": found[:limit], "next": f"{request.path}?{query.urlencode()}"}


def documented(filter_class: type[FilterSet] | None = None) -> dict[str, Any]:
    """The query parameters of a list, for the OpenAPI document."""
    parameters: dict[str, tuple[str, dict[str, Any]]] = {
        "limit": ("Records on a page.", {"type": "integer", "minimum": 1, "maximum": MOST, "default": USUAL_LIMIT}),
        "after": ("Only records with a higher id.", {"type": "integer"}),
    }
    with translation.override("en"):
        for name, each in filter_class.base_filters.items() if filter_class else ():
            schema: dict[str, Any] = {"type": "integer" if isinstance(each, ModelChoiceFilter) else "string"}
            if choices := each.extra.get("choices"):
                schema["enum"] = [str(value) for value, _label in (choices() if callable(choices) else choices)]
            parameters[name] = (str(each.label or name.capitalize()), schema)
    listed = [
        {"in": "query", "name": name, "description": description, "schema": schema}
        for name, (description, schema) in parameters.items()
    ]
    return {"parameters": listed}
