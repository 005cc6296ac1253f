"""Stores the verdicts of the tests and samples that version 0.1.0 judged.

It judges that version's limits by itself, and imports nothing of the product, so that later code cannot break it.
"""

from collections import defaultdict
from decimal import Decimal

from django.db import migrations

ORDER = ("pass", "conditional-pass", "undecided", "conditional-fail", "fail")
LIVE = ("open", "submitted", "approved")
# Each property's fields, with the power of ten that gives its first unit; None where there is none.
PROPERTIES = (
    {"density_kg_m3": 0, "density_g_cm3": 3},
    {"sulfur_pct": 0, "sulfur_mg_kg": -4},
    {"water_pct": 0, "water_mg_kg": -4, "water_vol_pct": None},
    {"ash_pct": 0},
    {"hydrogen_pct": 0},
)
UNITS = {field: units for units in PROPERTIES for field in units}
CHUNK = 500


def by_room(room, margin):
    if room >= 0:
        return "pass" if room >= margin else "conditional-pass"
    return "conditional-fail" if margin and -room <= margin else "fail"


def verdicts(value, is_bound, limit, margin):
    if "minimum" in limit:
        minimum = Decimal(limit["minimum"])
        if is_bound and value >= minimum:
            on_it = "conditional-fail" if margin else "fail"
            yield on_it if value == minimum else "undecided" if minimum > 0 else "pass"
        else:
            yield by_room(value - minimum, margin)
    if "maximum" in limit:
        maximum = Decimal(limit["maximum"])
        yield "undecided" if is_bound and value > maximum else by_room(maximum - value, margin)


def judged(agreement, method_key, rows):
    for key, limit in agreement.limits.items():
        units = UNITS.get(key, {key: 0})
        stated = agreement.uncertainties.get(key if key in UNITS else f"{method_key}.{key}", {})
        for quantity, text, qualifier, reproducibility in rows:
            if quantity not in units:
                continue
            spread = {
                "guard-band": stated.get("uncertainty"),
                "iso-4259": reproducibility or stated.get("reproducibility"),
            }.get(agreement.rule, "0")
            if not spread or not text or (quantity != key and None in (units[quantity], units[key])):
                yield "undecided"
                continue
            value = Decimal(text).scaleb(0 if quantity == key else units[quantity] - units[key])
            margin = Decimal(spread) * (Decimal("0.59") if agreement.rule == "iso-4259" else 1)
            yield from verdicts(value, qualifier == "<", limit, margin)


def drafted(inputs):
    """A test with no result yet is judged by the properties that it has so far."""
    typed = ((field, str(inputs[field])) for field in UNITS if field in inputs)
    return [(field, text.removeprefix("<"), "<" * text.startswith("<"), "") for field, text in typed]


def stamp(apps, schema_editor):
    test, item, figure_row = (apps.get_model("lab", name) for name in ("Test", "Item", "FigureRow"))
    fixed = apps.get_model("fuels", "Agreement").objects.exclude(specification=None)
    agreements = {(each.request_id, each.product_id): each for each in fixed}
    samples = apps.get_model("fuels", "Sample").objects.order_by("pk").values_list("pk", "request", "product")
    own = [(pk, agreements[request, product]) for pk, request, product in samples if (request, product) in agreements]
    for start in range(0, len(own), CHUNK):
        chunk = dict(own[start : start + CHUNK])
        tests = test.objects.filter(item__in=chunk, state__in=LIVE)
        rows, of_tests, of_items = defaultdict(list), {}, {}
        columns = ("test", "quantity", "text", "qualifier", "reproducibility")
        for pk, *row in figure_row.objects.filter(test__in=tests).values_list(*columns):
            rows[pk].append(row)
        drafts = dict(tests.filter(state="open").values_list("pk", "inputs"))
        for pk, item_id, method_key in tests.values_list("pk", "item", "method_key"):
            try:
                found = list(judged(chunk[item_id], method_key, rows[pk] or drafted(drafts.get(pk, {}))))
            except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
                continue  # a damaged record must not keep the lab from opening; `verify` names it
            if found:
                of_tests[pk] = max(found, key=ORDER.index)
                of_items[item_id] = max(of_tests[pk], of_items.get(item_id, "pass"), key=ORDER.index)
        for model, stamped in ((test, of_tests), (item, of_items)):
            for verdict in set(stamped.values()):
                model.objects.filter(pk__in=[pk for pk in stamped if stamped[pk] == verdict]).update(verdict=verdict)


class Migration(migrations.Migration):
    dependencies = [("operations", "0002_figure_rows"), ("lab", "0008_verdicts"), ("fuels", "0008_limits")]

    operations = [migrations.RunPython(stamp, migrations.RunPython.noop)]
