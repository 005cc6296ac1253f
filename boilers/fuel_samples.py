"""Calorific values taken from an approved test on one of the lab's own samples."""

from django.db.models import QuerySet

from lab.methods import Json
from lab.models import Test
from standards.boiler.fuel import HeatSource
from standards.rounding import report

SOURCES = {"bomb-heat": HeatSource.BOMB, "heat-estimate": HeatSource.ESTIMATE}
# About 95 in 100 estimates lie this close to the measured heat.
ESTIMATE_ERROR_MJ_KG = 0.35


def citable() -> QuerySet[Test]:
    """A bomb test with no hydrogen content has neither a net value nor a gross one at constant pressure."""
    approved = Test.objects.filter(state=Test.State.APPROVED, method_key__in=SOURCES)
    return approved.filter(results__reported__has_key="net_mj_kg")


def citation(test: Test, fuel: Json) -> Json:
    """What the report cites, and under `values` what it adds to `fuel`: the figures of the sample's certificate."""
    reported, source = test.results["reported"], SOURCES[test.method_key]
    measured = source is HeatSource.BOMB
    values = {
        "net_mj_kg": reported["net_mj_kg"],
        "gross_mj_kg": reported["gross_constant_pressure_mj_kg" if measured else "gross_mj_kg"],
        "heat_source": source.value,
    }
    error_mj_kg = reported.get("net_reproducibility_mj_kg") if measured else ESTIMATE_ERROR_MJ_KG
    if error_mj_kg and "calorific_value_rel_pct" not in fuel:
        values["calorific_value_rel_pct"] = report(100 * float(error_mj_kg) / float(values["net_mj_kg"]), "0.01")
    return {
        "number": test.item.number,
        "method": test.method_key,
        "designation": test.designation,
        "tested_on": test.tested_on.isoformat() if test.tested_on else None,
        "withdrawn": test.state != Test.State.APPROVED,
        "values": values,
    }
