from typing import Any

import django_filters
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from fuels import measures, overview
from fuels.filters import SampleFilter
from fuels.models import Sample
from fuels.services.specifications import usual_for
from lab import aliases
from lab.access import LabRequest, role
from lab.models import Role


class TrendFilter(SampleFilter):
    q = status = test = custody = imported = request = item = None
    measure = django_filters.ChoiceFilter(
        label=_("Quantity"),
        choices=lambda: [
            (key, each.title) for key, each in measures.measures().items() if each.quantity.of.kind == "number"
        ],
        empty_label=None,
        method=lambda rows, _name, _key: rows,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.filters["client"].extra["empty_label"] = _("Any client")
        self.filters["product"].extra["empty_label"] = _("Any product")


@role(Role.VIEWER)
def trend(request: LabRequest) -> HttpResponse:
    data = request.GET.copy()
    data["measure"] = data.get("measure") or measures.usual_key()
    filters = TrendFilter(data, Sample.objects.all())
    context: dict[str, Any] = {"filters": filters}
    if filters.is_valid():
        measure, client, product = (filters.form.cleaned_data[name] for name in ("measure", "client", "product"))
        measure = measures.measures()[measure]
        points = overview.points(filters.rows(), measure)
        specification = product and usual_for(client and client.pk, product.pk)
        context |= {
            "measure": measure,
            "points": points[::-1],
            "is_cut": len(points) >= overview.MAX_POINTS,
            "specification": specification if specification and measure.quantity.key in specification.limits else None,
            "chart": points and overview.chart(points, measure, specification, width=1080),
        }
    return render(request, "fuels/overview/trend.html", context)


aliases.keep(__name__, "fuels.released", "USUAL_MEASURE")
