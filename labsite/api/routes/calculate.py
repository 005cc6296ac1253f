import json
from dataclasses import fields

from django.http import Http404, HttpResponse
from ninja import Router

from lab.calculators import CALCULATORS
from lab.management.commands.calculate import answer
from lab.reading.tables import Options
from labsite.api.errors import unknown_field
from labsite.api.gate import ApiRequest

router = Router(tags=["calculate"])
_OPTIONS = [option.name for option in fields(Options)]
_EXAMPLE = {"density_kg_m3": 845.3, "sulfur_pct": 0.05, "water_pct": 0.05, "ash_pct": 0.01}
_DOCUMENTED = {
    "parameters": [
        {"in": "query", "name": name, "schema": {"type": "string"}, "description": "Where a table is ambiguous."}
        for name in _OPTIONS
    ],
    "requestBody": {
        "required": True,
        "content": {
            "application/json": {"schema": {"type": ["object", "array"]}, "example": _EXAMPLE},
            "application/octet-stream": {"schema": {"type": "string", "format": "binary"}},
        },
    },
    "responses": {200: {"content": {"application/json": {"schema": {"type": ["object", "array"]}}}}},
}


@router.get("/calculate", response=list[str])
def list_calculations(request: ApiRequest) -> list[str]:
    return sorted(CALCULATORS)


@router.post("/calculate/{method}", openapi_extra=_DOCUMENTED)
def calculate(request: ApiRequest, method: str) -> HttpResponse:
    """As `manage.py calculate`: a JSON object, a list of them, or a table file. Nothing is stored.

    A refused object answers 422. A list answers 200, with an `error` in the place of each refused entry.
    """
    if method not in CALCULATORS:
        raise Http404
    for name in request.GET.keys() - _OPTIONS:
        raise unknown_field(name)
    output = answer(CALCULATORS[method], request.body, Options.from_mapping(request.GET))
    status = 422 if isinstance(output, dict) and "error" in output else 200
    return HttpResponse(json.dumps(output), status=status, content_type="application/json")
