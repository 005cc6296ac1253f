"""Builds the figure rows of the tests that version 0.1.0 stored.

It reads that version's inputs and results by itself, and imports nothing of the product, so that it gives the same
rows whatever the methods become. A change to what they report takes a further migration.
"""

from decimal import ROUND_HALF_EVEN, Decimal
from itertools import islice

from django.db import migrations

COLUMNS = ("quantity", "text", "value", "qualifier", "position", "at", "reproducibility", "is_headline")
DENSITY, SULFUR = ("density_kg_m3", "density_g_cm3"), ("sulfur_pct", "sulfur_mg_kg")
KPA_PER_PSI = 6.894757


def number(quantity, shown, position=0, at="", reproducibility="", is_headline=False):
    text = shown.removeprefix("<")
    return quantity, text, float(text), "<" if text != shown else "", position, at, reproducibility, is_headline


def properties(inputs, *fields):
    return (number(field, inputs[field]) for field in fields if field in inputs)


def heat_estimate(inputs, results):
    for name in ("gross_mj_kg", "net_mj_kg"):
        yield number(name, results["reported"][name], reproducibility="0.15", is_headline=True)
    yield from properties(inputs, *DENSITY, *SULFUR, "water_pct", "water_mg_kg", "water_vol_pct", "ash_pct")


def bomb_heat(inputs, results):
    for basis in ("gross", "net"):
        if shown := results["reported"].get(f"{basis}_mj_kg"):
            limit = results.get(f"{basis}_reproducibility_mj_kg")
            reproducibility = "" if limit is None else f"{Decimal(repr(limit)):f}"
            yield number(f"{basis}_mj_kg", shown, reproducibility=reproducibility, is_headline=True)
    yield from properties(inputs, *SULFUR, "hydrogen_pct")


def vapour_pressure(inputs, results):
    degrees = results["at_unit"]
    for position, pressure in enumerate(results["pressures"]):
        at = f"{pressure['reported'][f'at_{degrees}']} °{degrees.upper()}"
        for unit, factor, goes_with in (("kpa", KPA_PER_PSI, "c"), ("psia", 1, "f")):
            limit = Decimal(repr(pressure["reproducibility_psia"] * factor)).quantize(Decimal("0.1"), ROUND_HALF_EVEN)
            yield number(
                f"pressure_{unit}", pressure["reported"][unit], position, at, f"{limit:f}", degrees == goes_with
            )
    yield from properties(inputs, *DENSITY)


def boiler_acceptance(inputs, results):
    several = len(results["rates"]) > 1
    for position, rate in enumerate(results["rates"]):
        shown, at = rate["reported"], rate["name"] if several else ""
        leading = rate.get("guarantee", {}).get("basis") or "net"
        for basis in ("net", "gross"):
            if basis in shown:
                is_headline = not several or basis == leading
                yield number(f"{basis}_efficiency_pct", shown[basis]["efficiency_pct"], position, at, "", is_headline)
        if "efficiency_pct" in shown:
            yield number("efficiency_pct", shown["efficiency_pct"], position, at, "", True)
        for name in ("output_kw", "load_pct"):
            yield number(name, shown[name], position, at)
    if results.get("verdict"):
        yield "verdict", results["verdict"], None, "", 0, "", "", False


METHODS = {
    "heat-estimate": heat_estimate,
    "bomb-heat": bomb_heat,
    "vapour-pressure": vapour_pressure,
    "boiler-acceptance": boiler_acceptance,
}


def rows_of(method_key, inputs, results):
    try:
        return list(METHODS[method_key](inputs, results)) if results else []
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        # A damaged result must not keep the lab from opening. `verify` names it.
        return []


def build(apps, schema_editor):
    figure_row = apps.get_model("lab", "FigureRow")
    figure_row.objects.all().delete()
    stored = apps.get_model("lab", "Test").objects.filter(method_key__in=METHODS).order_by("pk")
    rows = (
        figure_row(test_id=pk, **dict(zip(COLUMNS, row, strict=True)))
        for pk, *test in stored.values_list("pk", "method_key", "inputs", "results").iterator(chunk_size=200)
        for row in rows_of(*test)
    )
    while batch := list(islice(rows, 2000)):
        figure_row.objects.bulk_create(batch)


class Migration(migrations.Migration):
    dependencies = [("operations", "0001_initial"), ("lab", "0005_figure_rows")]

    operations = [migrations.RunPython(build, migrations.RunPython.noop)]
