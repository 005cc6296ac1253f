"""Specifications, an imported spreadsheet, a worksheet to fill, and custody."""

import io
from dataclasses import replace

from django.utils import timezone
from openpyxl import Workbook

from certificates.summaries import services as summaries
from fuels.imports.choices import Choices
from fuels.models import Product, Sample, Specification
from fuels.services import custody, imports, specifications
from lab.models import Test
from labsite.demo.lab import PASSWORD, Demo
from labsite.demo.samples import estimate, sample

# Days ago, density, sulfur: they give net heats on both sides of the limit, and so every verdict.
_DELIVERIES = (
    (24, 829.6, 0.035),
    (20, 833.1, 0.041),
    (16, 839.8, 0.038),
    (13, 847.9, 0.046),
    (9, 856.4, 0.044),
    (5, 831.7, 0.032),
)
_UNCERTAINTIES = {
    "heat-estimate.net_mj_kg": {"uncertainty": "0.10"},
    "bomb-heat.net_mj_kg": {"uncertainty": "0.08"},
    "sulfur_pct": {"uncertainty": "0.003"},
}


def add(demo: Demo) -> None:
    specifications.state_uncertainties(demo.supervisor, _UNCERTAINTIES)
    diesel = _specification(
        demo,
        ("Diesel supply contract", "Contrato de suministro de diésel", "قرارداد تأمین نفت‌گاز"),
        "Diesel",
        {"net_mj_kg": {"minimum": "42.80"}, "sulfur_pct": {"maximum": "0.050"}},
        "guard-band",
    )
    _specification(
        demo,
        ("Power station fuel oil", "Fueloil para centrales eléctricas", "نفت کوره نیروگاهی"),
        "Heavy fuel oil",
        {"net_mj_kg": {"minimum": "39.70"}},
        "iso-4259",
    )
    imported = _import(demo, diesel)
    persian = demo.request("fa", "۷۵۳۱")
    fuel_oil = estimate(demo, sample(demo, persian, "Heavy fuel oil", "محموله راه‌آهن ۱۲", 3), "984.9 3.15 0.45 0.080")
    tests = list(Test.objects.filter(item__in=imported))
    demo.approve(fuel_oil, *tests[:-1])
    summaries.sign(demo.supervisor, imported[0].request, PASSWORD)
    custody.release(demo.analyst, imported[:2], Sample.Custody.DISPOSED, note="Gestor de residuos")

    english = demo.request("en", "PO 4519")
    waiting = [sample(demo, english, "Diesel", f"Road tanker {number}", 0.2) for number in range(21, 25)]
    custody.store(demo.analyst, waiting, "Cabinet B, shelf 2")
    custody.reject(
        demo.analyst, sample(demo, english, "Diesel", "Road tanker 25", 0.2), "The can arrived open and half empty."
    )


def _specification(demo: Demo, names: tuple[str, str, str], product: str, limits: dict, rule: str) -> Specification:
    values = {
        "name": names[0],
        "translations": {"es": {"name": names[1]}, "fa": {"name": names[2]}},
        "product": Product.objects.get(name=product),
        "limits": limits,
        "rule": rule,
        "is_usual": True,
    }
    return specifications.save_specification(demo.supervisor, Specification(), values)


def _import(demo: Demo, specification: Specification) -> list[Sample]:
    """A running sheet, loaded twice. Its last row has a slip, which is corrected on the preview."""
    choices = Choices(client=demo.clients["es"].pk, reference="OC-2291", specification=str(specification.pk))
    rows: list[list[object]] = [
        [
            f"Cisterna {number}",
            "Gasoil",
            timezone.localdate(demo.ago(days_ago)),
            density,
            sulfur,
            0.02,
            0.01,
            "Armario A",
        ]
        for number, (days_ago, density, sulfur) in enumerate(_DELIVERIES, 41)
    ]
    first = imports.upload(demo.analyst, "entregas.xlsx", _workbook(rows[:-1]))
    imports.confirm(demo.analyst, first, choices)
    density = _DELIVERIES[-1][1]
    rows[-1][3] = density * 10
    second = imports.upload(demo.analyst, "entregas.xlsx", _workbook(rows))
    imports.confirm(demo.analyst, second, replace(choices, corrections={f"D{4 + len(rows)}": str(density)}))
    return list(Sample.objects.filter(imported__record__in=[first, second]).order_by("pk"))


def _workbook(rows: list[list[object]]) -> bytes:
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.append(["Entregas de diésel"])
    sheet.append(
        ["Muestra", "Producto", "Fecha de muestreo", "Densidad a 15 °C", "Azufre", "Agua", "Cenizas", "Almacenamiento"]
    )
    sheet.append([None, None, None, "COVENIN 3401", "COVENIN 1826", "COVENIN 2706", "COVENIN 2900"])
    sheet.append([None, None, None, "kg/m³", "% m/m", "% m/m", "% m/m"])
    for cells in ("A1:H1", "A2:A4", "B2:B4", "C2:C4", "H2:H4"):
        sheet.merge_cells(cells)
    for row in rows:
        sheet.append(row)
        for letter, code in zip("DEFG", ("0.0", "0.000", "0.00", '"<"0.00'), strict=True):
            sheet[f"{letter}{sheet.max_row}"].number_format = code
    sheet.append([])
    sheet.append(["Revisado por: ____________"])
    book.save(stream := io.BytesIO())
    return stream.getvalue()
