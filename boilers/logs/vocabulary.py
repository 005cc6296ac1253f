"""What the column matcher looks for in a boiler's log."""

from functools import cache

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from boilers.logs import words as w
from boilers.logs.clocks import ELAPSED_UNITS
from boilers.logs.spelling import respelt
from boilers.logs.subjects import LABELS, STANDS_IN_FOR, units_of
from lab.quantities import ANY, Range
from lab.reading.matching import Subject, Vocabulary

_T, _P = w.TEMPERATURE, w.PRESSURE
_TIME = "time|timestamp|time string|date time|clock|hora|fecha hora|fecha y hora|tiempo|زمان|ساعت|تاریخ و ساعت|ts"
# These say how or where a thing was measured, and bar no subject that does not name them.
_HARMLESS = "dry, absolute, gauge, economiser, room"
_FUELS = {
    "gas": (f"{w.FUEL_GAS}|{w.GAS}|{w.FUEL}", "gas, fuel, fuel gas"),
    "oil": (f"{w.OIL}|{w.FUEL}", "oil, fuel"),
    "solid": (f"{w.SOLID}|{w.FUEL}", "solid, fuel"),
    "waste": (f"{w.FLUE}|{w.GAS}", "flue, gas"),
}


@cache
def vocabulary(fuel: str, medium: str = "") -> Vocabulary:
    """For a boiler on gas, oil or solid fuel, or on `waste` heat; that makes steam, hot water or thermal oil."""
    build = _Builder(fuel)
    subjects = [
        *_times(),
        *(build.waste_gas() if fuel == "waste" else build.flue_gas()),
        *build.flows(),
        *build.water_side(medium),
    ]
    qualifiers = {**w.TOPICS, "measured": w.MEASURED, "not output": w.NOT_OUTPUT}
    return Vocabulary(
        f"boiler-log-{fuel}",
        subjects,
        qualifiers,
        filler=w.FILLER,
        idle=w.IDLE,
        other_kinds_refuse=True,
        respell=respelt,
    )


def fuel_words(fuel: str) -> str:
    return _FUELS[fuel][0]


def _times() -> list[Subject]:
    elapsed = (
        w.ELAPSED,
        f"{_TIME} + {w.ELAPSED}",
        "time|tiempo|زمان|t + @time",
        "=seconds|minutes|segundos|minutos|ثانیه|دقیقه",
    )
    return [
        Subject("time", pgettext_lazy("of day", "Time"), (_TIME,), kind="time"),
        Subject("date", _("Date"), ("date|day|fecha|día|تاریخ",), kind="time"),
        Subject("elapsed", _("Elapsed time"), elapsed, units=ELAPSED_UNITS),
    ]


class _Builder:
    def __init__(self, fuel: str) -> None:
        self.fuel = fuel

    def subject(
        self, key: str, names: list[str], allows: str, possible: Range = ANY, unstated: Range | None = None
    ) -> Subject:
        """`allows` are the topics that may stand in its name. Values within `unstated` need no unit."""
        units = units_of(STANDS_IN_FOR.get(key, key), self.fuel)
        allowed = f"{allows}, {_HARMLESS}".split(", ")
        if key == "o2_wet":
            allowed.remove("dry")
        if key == "co":
            allowed.remove("room")
        return Subject(
            key,
            LABELS[key],
            tuple(names),
            units=units,
            unstated={units[0].key: unstated} if unstated else {},
            possible=possible,
            refuses=frozenset(w.TOPICS.keys() - allowed) | ({"not output"} if key == "output" else set()),
            prefers=frozenset({"corrected" if key == "flow" else "dry" if key == "o2" else "measured"}),
            each_unit=key in ("flow", "co"),
        )

    def flue_gas(self) -> list[Subject]:
        # In °F a flue reads 300 and more, and air 50 and more: without a unit those are asked about.
        hot, cool, in_gas = (45, 300), (-40, 50), "flue, gas"
        flue = [
            f"{w.FLUE}|{w.GAS} + {_T}",
            f"{w.FLUE}|{w.GAS} + {w.OUTLET} + {_T}",
            f"{w.ECONOMISER} + {w.INLET}|{w.OUTLET} + {_T}",
            f"{w.FLUE}|{w.GAS} + {w.ECONOMISER} + {w.INLET}|{w.OUTLET} + {_T}",
            w.FLUE_SYMBOLS,
            "=ts + @temperature",
            f"={w.FLUE}|tgas|tg|ft|tf|th",
        ]
        net = [f"{w.NET} + {w.FLUE} + {_T}", f"={w.NET} + {_T}", "tnet"]
        ambient = [f"{w.AMBIENT} + {_T}", "tamb|tambient|tambiente|troom", f"={w.AMBIENT}|ta|at|inlt"]
        o2 = [w.O2, f"{w.O2} + {w.IN_SITU}"]
        o2_wet = [f"{w.O2} + {w.WET}", w.WET_O2, f"{w.O2} + {w.IN_SITU}", f"{w.O2} + {w.IN_SITU} + {w.WET}"]
        return [
            self.subject("flue", flue, f"{in_gas}, temperature", (45, 1200), hot),
            self.subject("flue_net", net, f"{in_gas}, temperature, net", (20, 1200), (20, 280)),
            self.subject("air", [f"{w.AIR} + {_T}", f"={w.AIR}"], "air, temperature", (-60, 450), cool),
            self.subject("ambient", ambient, "air, ambient, temperature", (-60, 70), cool),
            self.subject("o2", o2, f"{in_gas}, o2", (0.1, 22), (0.3, 22)),
            self.subject("o2_wet", o2_wet, f"{in_gas}, o2, wet", (0.1, 22), (0.3, 22)),
            self.subject("co2", [w.CO2], in_gas, (0, 30), (1, 30)),
            self.subject("co", [f"{w.CO} + {w.TOPICS['trace']}", f"={w.CO}"], f"{in_gas}, trace, wet", ANY, (0, 1e5)),
        ]

    def waste_gas(self) -> list[Subject]:
        gas, allows = f"{w.FLUE}|{w.GAS}", "flue, gas, temperature"
        inlet = [f"{gas} + {w.INLET} + {_T}", f"{w.INLET} + {_T}", f"={gas} + {w.INLET}", f"={w.INLET}|t1|tin"]
        inlet.append(f"{w.FLUE} + gt|turbine|engine|turbina|توربین + {_T}")
        outlet = [
            f"{gas} + {w.OUTLET} + {_T}",
            f"{w.OUTLET}|stack|chimney|chimenea|دودکش + {_T}",
            f"={gas} + {w.OUTLET}",
            f"={w.OUTLET}|t2|tout",
        ]
        return [
            self.subject("inlet", inlet, allows, (100, 1200), (100, 650)),
            self.subject("outlet", outlet, allows, (45, 1200), (45, 300)),
        ]

    def flows(self) -> list[Subject]:
        fuel, topics = _FUELS[self.fuel]
        of_flow = f"{topics}, rate, corrected, reference, wet, net"
        meter = [
            "@flow",
            f"={w.RATE_WORDS}",
            "meter|counter|contador|medidor|کنتور + @volume|@mass",
            "@nm3|@sm3|@scf|@kscf",
        ]
        output = [
            "output|power|heat|duty|load|potencia|calor|carga|توان|خروجی|ظرفیت|بار + @power",
            "=output|potencia|توان",
        ]
        subjects = [
            self.subject("flow", [f"{fuel} + {w.RATE}", f"={fuel}"], f"{of_flow}, feed"),
            self.subject("meter", meter, of_flow),
            self.subject("fuel_temperature", [f"{fuel} + {_T}", "=fuel c"], f"{topics}, temperature", *self._fuel_c()),
            self.subject("meter_pressure", [f"{fuel} + {_P}"], f"{topics}, pressure, draught"),
        ]
        if self.fuel == "waste":
            return subjects[:2]
        return [*subjects, self.subject("output", output, "steam, water, net", (20, 500_000))]

    def _fuel_c(self) -> tuple[Range, Range]:
        return ((-40, 45), (-30, 40)) if self.fuel == "gas" else ((-40, 250), (-30, 50))

    def water_side(self, medium: str) -> list[Subject]:
        liquid = f"{w.WATER}|{w.THERMAL_OIL}" + ("|oil|aceite" if medium == "thermal_oil" else "")
        of_liquid = "water, thermal oil" + (", oil" if medium == "thermal_oil" else "")
        feedwater = [f"{w.FEED} + {_T}", f"={w.FEED}|fwt"]
        holder = f"{w.STEAM}|{w.DRUM}|{w.BOILER}" + ("" if medium == "steam" else f"|{liquid}|system|sistema")
        in_boiler = "steam, pressure" + ("" if medium == "steam" else f", {of_liquid}")
        if medium == "steam":
            feedwater.append(f"{w.WATER} + {w.INLET} + {_T}")
        subjects = [
            self.subject("pressure", [f"{holder} + {_P}", f"={w.PRESSURE_WORDS}"], in_boiler, (0.05, 250)),
            self.subject("feedwater", feedwater, "feed, water, temperature", (1, 300), (1, 150)),
            self.subject("steam", [f"{w.STEAM} + {_T}", "=steam c"], "steam, temperature", (90, 700), (90, 300)),
        ]
        if medium == "steam":
            return subjects
        supply = [f"{w.SUPPLY}|flow + {_T}", f"{liquid} + {w.OUTLET}|{w.SUPPLY}|flow + {_T}", f"={w.SUPPLY}|flow c"]
        back = [f"{w.RETURN} + {_T}", f"{liquid} + {w.INLET}|{w.RETURN} + {_T}", f"={w.RETURN}"]
        usual = (10, 350 if medium == "thermal_oil" else 140)
        return [
            *subjects,
            self.subject("supply", supply, f"{of_liquid}, temperature", (15, 450), usual),
            self.subject("return", back, f"{of_liquid}, temperature", (1, 450), usual),
        ]
