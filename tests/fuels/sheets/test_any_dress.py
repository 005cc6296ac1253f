"""However a clean table is dressed, it gives the clean one's values or a question, and never another number."""

import random
from decimal import Decimal

from fuels.sheets import heat_estimate_inputs
from lab.reading.tables import Question
from tests.fuels.sheets.dressing import CLEAN, OBSERVED, READ_AT, dressed

SEEDS = range(300)
POWERS = {"kg_m3": 0, "g_cm3": 3, "pct": 0, "mg_kg": -4}


def values_of(entry):
    found = {"read_at": entry.get("density_temperature_c")}
    for key, text in entry.items():
        name, _line, unit = key.partition("_")
        if unit in POWERS:
            found[name] = Decimal(text).scaleb(POWERS[unit])
    return entry.get("sample"), found, "duplicate" in entry


def clean(kind):
    for name, (density, *contents) in CLEAN.items():
        values = map(Decimal, (OBSERVED[name] if kind == "observed" else density, *contents))
        found = dict(zip(("density", "sulfur", "water", "ash"), values, strict=True))
        yield name, found | {"read_at": READ_AT if kind == "observed" else None}, False


def test_a_dressed_table_gives_the_clean_values_or_a_question():
    asked = {}
    for seed in SEEDS:
        data, kind, rows = dressed(random.Random(seed))
        try:
            entries = heat_estimate_inputs(data)
        except Question as question:
            asked[seed] = question.code
            continue
        got = [values_of(entry) if isinstance(entry, dict) else entry.code for entry in entries]
        assert got == list(clean(kind)), f"seed {seed}: {rows}"
    # A sixth of the tables state no unit anywhere. Nothing else is a reason to ask.
    assert set(asked.values()) == {"sheet.which_unit"}, asked
    assert len(asked) < len(SEEDS) / 6
