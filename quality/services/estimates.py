"""An uncertainty from a chart's results, and its adoption as the lab's U."""

from datetime import date
from statistics import fmean, stdev

from django.db import transaction
from django.utils.translation import gettext as _

from fuels import measures
from fuels.models import Uncertainties
from fuels.services.specifications import state_uncertainties
from lab import history
from lab.access import require
from lab.errors import Refused
from lab.methods import Json
from lab.models import Role, User
from lab.services import records
from quality import series
from quality.calculators import UNCERTAINTY
from quality.models import Chart, Estimate
from quality.services import rounds
from standards.findings import Refusal
from standards.rounding import plain

_HOLDS_UP_TO_TIMES = 2


def propose(chart: Chart, source: str, first_day: date | None = None) -> Estimate:
    """Unsaved, from all control results since `first_day` that are not excluded. Its terms are absolute."""
    counted = chart.points.filter(excluded_at=None).order_by("pk")
    points = list(counted.filter(tested_at__gte=series.start_of(first_day)) if first_day else counted)
    if len(points) < chart.least_results:
        raise Refusal("", "quality.short", count=len(points), least=chart.least_results)
    values = [float(point.value) for point in points]
    if len(set(values)) == 1:
        raise Refusal("", "quality.all_equal")
    mean, sd, round_ids = fmean(values), stdev(values), []
    inputs: Json = {"within_lab_sd": sd}
    if source == "reference":
        if chart.certified_value is None or chart.certified_uncertainty is None:
            raise Refused(_("This needs the material's certified value and its uncertainty."))
        bias, stated = mean - float(chart.certified_value), float(chart.certified_uncertainty)
        inputs["reference"] = {"bias": bias, "sd": sd, "count": len(values), "uncertainty": stated / 2}
    else:
        scored = {each.pk: each.scored().values for each in rounds.counted_for(chart)}
        round_ids = [pk for pk, each in scored.items() if each["assigned_uncertainty"] is not None]
        if len(round_ids) < chart.least_rounds:
            message = _("Rounds that give the assigned value's uncertainty: %(count)s. At least %(least)s are needed.")
            raise Refused(message % {"count": len(round_ids), "least": chart.least_rounds})
        own = [{"bias": scored[pk]["bias"], "uncertainty": scored[pk]["assigned_uncertainty"]} for pk in round_ids]
        inputs |= {"rounds": own, "least_rounds": chart.least_rounds}
    used = {"point_ids": [point.pk for point in points], "round_ids": round_ids, "level": mean}
    return Estimate(chart=chart, source=source, inputs=inputs, results=UNCERTAINTY(inputs).values, **used)


@transaction.atomic
def adopt(user: User, chart: Chart, source: str, first_day: date | None = None, seen: str | None = None) -> Estimate:
    """`seen` is the reported U that the supervisor looked at."""
    require(user, Role.SUPERVISOR)
    chart = records.locked(chart)
    estimate = propose(chart, source, first_day)
    expanded = estimate.results["reported"]["expanded"]
    if seen is not None and seen != expanded:
        raise Refused(_("The results changed after you opened the page. Look at the figures again."))
    if (key := chart.measured.measure_key) is None:
        raise Refused(_("Choose a result that the lab measures as a number."))
    current = Uncertainties.current()
    own = current.stated.get(key, {}) | {"uncertainty": expanded, "coverage_factor": "2"}
    # Where zero means none, scatter grows with the result, and an absolute U would understate it far above the control.
    if chart.measured.quantity.possible[0] >= 0 and estimate.level > 0:
        own["highest"] = plain(_HOLDS_UP_TO_TIMES * estimate.level, 2)
    state_uncertainties(user, _still_known(current.stated) | {key: own}, current.version)
    estimate.adopted_by = user
    estimate.save()
    history.log(user, "uncertainty_adopted", chart, {"adopted_uncertainty": [None, expanded]})
    return estimate


def _still_known(stated: Json) -> Json:
    known = measures.measures()
    return {key: each for key, each in stated.items() if key in known}
