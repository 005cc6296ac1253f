"""Specifications, an imported spreadsheet, a worksheet to fill, and custody."""

from django.utils import timezone

from fuels.imports.choices import Choices
from fuels.models import Product, Sample, Specification
from fuels.services import custody, imports, specifications
from lab.models import Test
from labsite.demo.lab import Demo
from labsite.demo.samples import estimate, sample

# Days ago, density, sulfur: they give net heats on both sides of the limit, and so every verdict.
_DELIVERIES = (
    (24, "829,6", "0,035"),
    (20, "833,1", "0,041"),
    (16, "839,8", "0,038"),
    (13, "847,9", "0,046"),
    (9, "856,4", "0,044"),
    (5, "831,7", "0,032"),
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
    lines = [
        "Entregas de diésel",
        "",
        "Muestra;Producto;Fecha de muestreo;Densidad (kg/m³);Azufre %;Agua %;Cenizas %;Almacenamiento",
    ]
    for number, (days_ago, density, sulfur) in enumerate(_DELIVERIES, 41):
        day = timezone.localdate(demo.ago(days_ago))
        lines.append(f"Cisterna {number};Gasoil;{day};{density};{sulfur};0,02;<0,01;Armario A")
    draft = imports.upload(demo.analyst, "entregas.csv", "\r\n".join(lines).encode("cp1252"))
    methods = {"density": "COVENIN 3401", "sulfur": "COVENIN 1826", "water": "COVENIN 2706", "ash": "COVENIN 2900"}
    choices = Choices(
        client=demo.clients["es"].pk, reference="OC-2291", methods=methods, specification=str(specification.pk)
    )
    imports.confirm(demo.analyst, draft, choices)
    return list(Sample.objects.filter(request__imports=draft).order_by("pk"))
