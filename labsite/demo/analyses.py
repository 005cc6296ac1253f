"""Whole certificates of analysis: a road diesel, a marine fuel that fails a limit, and a jet fuel."""

from collections.abc import Mapping

from django.utils import timezone

from fuels.catalogue.services import set_accredited
from fuels.catalogue.starter import definitions
from fuels.models import Specification
from fuels.services import specifications
from lab.methods import Json
from lab.models import Test
from lab.services import entry
from labsite.demo.lab import Demo
from labsite.demo.samples import sample
from labsite.demo.specifications import starter

Entries = Mapping[str, Json | str]


def _curve(**points: str) -> Json:
    return {f"distillation_{name.removeprefix('t')}": value for name, value in points.items()}


_DIESEL: Entries = {
    "appearance": "clear and bright",
    "density": {"value": "836.4", "method": "ISO 12185"},
    "sulfur": {"value": "7.8", "unit": "mg/kg", "method": "ISO 20846"},
    "water": {"value": "70", "unit": "mg/kg", "method": "ISO 12937"},
    "ash": {"value": "<0.001", "method": "ISO 6245"},
    "flash-point": {"value": "63.5", "method": "ISO 2719"},
    "viscosity-40": {"value": "2.846", "method": "ISO 3104"},
    "distillation": {
        **_curve(t10="207.5", t50="268.0", t90="335.5", t95="351.0"),
        **{"recovered_250": "36.5", "recovered_350": "94.6", "method": "ISO 3405"},
    },
    "cetane-number": {"value": "53.2", "method": "ISO 5165"},
    "fame": "6.6",
    "carbon-residue-10": "0.03",
    "copper-strip": {"value": "1a", "method": "ISO 2160"},
    "total-contamination": "12.5",
    "oxidation-stability": "6",
    "lubricity": "310",
    "cfpp": "-17",
}
_MARINE: Entries = {
    "density": "987.6",
    "sulfur": {"value": "0.47", "method": "ISO 8754"},
    "water": {"value": "0.15", "unit": "% V/V", "method": "ISO 3733"},
    "ash": "0.041",
    "flash-point": {"value": "78.5", "barometric_kpa": "87.3"},
    "viscosity-50": "362.4",
    "carbon-residue": "13.62",
    "total-sediment": "0.04",
    "pour-point": "9",
    "acid-number": "0.31",
    "hydrogen-sulfide": "<0.60",
    # Catalyst fines, above the limit of 60 mg/kg.
    "metals": {"vanadium": 94, "sodium": 21, "aluminium": 39, "silicon": 35, "calcium": 12, "zinc": 2, "phosphorus": 1},
}
_JET: Entries = {
    "appearance": "clear and bright",
    "density": "798.2",
    "sulfur": {"value": "0.06", "method": "ASTM D4294"},
    "flash-point": {"value": "43.0", "method": "ASTM D56"},
    "viscosity-minus-20": "4.128",
    "distillation": _curve(t10="168.5", t50="196.0", t90="235.5", end="258.0", residue="1.1", loss="0.6"),
    "aromatics": "17.4",
    "freezing-point": "-52.5",
    "total-acidity": "0.004",
    "smoke-point": "25.5",
    "existent-gum": "<1",
}


def add(demo: Demo) -> None:
    set_accredited(demo.supervisor, {key: key != "oxidation-stability" for key in definitions()})
    en_590 = starter(demo, "en-590", cfpp_c={"maximum": "-10"})
    rmg_380 = starter(demo, "iso-8217-rmg-380", sulfur_pct={"maximum": "0.50"})
    trial = {key: _JET[key] for key in ("density", "sulfur", "distillation", "aromatics")} | {"aniline-point": "60.35"}
    estimates = ("aviation-heat-aniline", "hydrogen-estimate", "cetane-index-two-variable")
    demo.approve(
        *_analysed(demo, "en", "Diesel", "Shore tank 14, batch 2207", _DIESEL, en_590),
        *_analysed(demo, "fa", "Heavy fuel oil", "سوخت‌رسانی به کشتی، بارج ۳", _MARINE, rmg_380),
        *_analysed(demo, "es", "Jet fuel", "Tanque 2 del aeropuerto, lote 618", _JET, starter(demo, "jet-a-1")),
        *_analysed(demo, "en", "Jet fuel", "Hydrotreater trial, cut 3", trial, None, *estimates),
    )


def _analysed(
    demo: Demo,
    language: str,
    product: str,
    description: str,
    entries: Entries,
    specification: Specification | None,
    *calculated: str,
) -> list[Test]:
    request = demo.request(language)
    tested = sample(demo, request, product, description, 2, *entries, *calculated)
    specifications.agree(demo.analyst, request, specification)
    for key, data in entries.items():
        given = {"value": data} if isinstance(data, str) else data
        day = timezone.localdate(tested.received_at)
        entry.enter(demo.analyst, tested.tests.get(method_key=key), given, tested_on=day)
    return [entry.submit(demo.analyst, test) for test in tested.tests.all()]
