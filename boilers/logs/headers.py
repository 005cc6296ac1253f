"""A first guess at which column holds which quantity, from headers in English, Spanish or Persian."""

import re
from collections.abc import Collection

from lab.reading.tables import Column, Table
from lab.reading.text import fold

_DATE = r"\bdate|fecha|تاریخ"
_TIME = r"time|hora|زمان|ساعت"
_RATE = r"flow|rate|consum|caudal|flujo|دبی|مصرف|جریان|[/ ](h|hr|min|s)\b|tph"
_TEMPERATURE = r"temp|دما|°|\b[oº]?[cf]\b|\bt\b"
_FUEL = r"fuel|oil|coal|combustible|carbon|gasoleo|سوخت|زغال|گازوییل|مازوت"
_GAS = r"\bgas|exhaust|humos|گاز|دود"

# The first row whose patterns all occur in a header names the quantities that the header may hold.
RULES = (
    (("co2_pct",), (r"co ?2|dioxid|دی ?اکسید",)),
    (("o2_pct", "o2_wet_pct"), (r"(?<![a-z])o ?2|oxygen|oxigeno|اکسیژن",)),
    (("co_ppm",), (r"\bco\b|monox|مو?نو ?ا?کسید",)),
    ((), (r"excess|exceso|lambda|effic|rendim|loss|perdida|dew|rocio|draught|draft|\btiro|humid|humed|راندمان|رطوبت",)),
    ((), (r"total|cumul|counter|contador|کنتور|تجمعی|\((l|kg|n?m3)\)",)),
    (("pressure_bar",), (r"press|presion|فشار|\b(bar|psi)[ga]?\b",)),
    (("output_kw",), (r"output|power|potencia|توان|\b[km]w\b",)),
    ((), (r"steam|vapor|water|agua|\bair|بخار|\bاب\b|هوا", r"[/ ](h|hr|min|s)\b|tph")),
    (("feedwater_c",), (r"feed|alimentacion|تغذیه",)),
    (("steam_c",), (r"steam|vapor|بخار",)),
    (("return_c",), (r"return|retorno|برگشت",)),
    (("flow_c",), (r"flow (water|temp)|^flow c$|supply|impulsion|\bida\b|رفت",)),
    (("fuel_kg_h", "fuel_l_h", "fuel_m3n_h", "gas_kg_h", "gas_m3n_h"), (f"{_FUEL}|{_GAS}", _RATE)),
    (("fuel_c",), (_FUEL, _TEMPERATURE)),
    (("air_c",), (r"\bair|\baire|amb|هوا|محیط|^(at|ta)\b",)),
    (("inlet_c",), (r"inlet|entrada|ورودی|\bin\b|^t ?1\b",)),
    (("flue_c", "outlet_c"), (r"flue|stack|outlet|exhaust|humos|chimenea|salida|دود|خروجی|\bout\b|^(ft|tg|t ?2)\b",)),
    (("flue_c",), (_GAS, _TEMPERATURE)),
    (("fuel_kg_h", "fuel_l_h", "fuel_m3n_h"), (_FUEL,)),
)


def quantities_named(header: str) -> tuple[str, ...]:
    text = fold(header).replace("_", " ")
    return next((names for names, patterns in RULES if all(re.search(p, text) for p in patterns)), ())


def guess_columns(table: Table, wanted: Collection[str]) -> dict[str, Column]:
    """By quantity, and under `time` and `date`. The user confirms or corrects it before anything is read."""
    found: dict[str, Column] = {}
    for column in table.columns:
        if column.kind in ("clock", "moment", "date"):
            found.setdefault("date" if column.kind == "date" else "time", column)
        elif re.search(_DATE, fold(column.name)):  # written with a month's name, or as a spreadsheet's day number
            found.setdefault("time" if re.search(_TIME, fold(column.name)) else "date", column)
        elif name := next((name for name in quantities_named(column.name) if name in wanted), None):
            found.setdefault(name, column)
    return found
