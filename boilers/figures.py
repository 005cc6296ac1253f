"""The quantities that an acceptance test gives, and their values in its result."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext_lazy as _

from boilers.labels import FIELDS
from lab.methods import Json, Reported
from lab.quantities import Quantity, Unit

_BASES = ("net", "gross")
_PERCENT = (Unit("pct", "%"),)
# By basis. A waste-heat boiler has only the last.
EFFICIENCIES = {
    "net": Quantity("net_efficiency", _("Net efficiency"), _PERCENT),
    "gross": Quantity("gross_efficiency", _("Gross efficiency"), _PERCENT),
    "efficiency": Quantity("efficiency", _("Efficiency"), _PERCENT),
}
# What a check of combustion, which has no flow, gives in their place.
FLUE_LOSSES = {basis: Quantity(f"{basis}_flue_loss", FIELDS[f"{basis}_flue_loss_pct"], _PERCENT) for basis in _BASES}
OUTPUT = Quantity("output", _("Useful output"), (Unit("kw", "kW"),))
LOAD = Quantity("load", _("Load, of the rated output"), _PERCENT)
VERDICT = Quantity("verdict", _("Verdict"), (Unit("", ""),))
GIVEN = (*EFFICIENCIES.values(), *FLUE_LOSSES.values(), OUTPUT, LOAD, VERDICT)


def reported(results: Json) -> Iterator[Reported]:
    """Each rate's figures. Of several rates, the headline is each one's first on the basis of its guarantee."""
    several = len(results["rates"]) > 1
    for position, rate in enumerate(results["rates"]):
        shown, at = rate["reported"], rate["name"] if several else ""
        if OUTPUT.name not in shown:
            texts = {FLUE_LOSSES[basis]: shown[basis]["flue_loss_pct"] for basis in _BASES}
        elif "efficiency_pct" in shown:
            texts = {EFFICIENCIES["efficiency"]: shown["efficiency_pct"]}
        else:
            texts = {EFFICIENCIES[basis]: shown[basis]["efficiency_pct"] for basis in _BASES}
        guaranteed = EFFICIENCIES.get(rate.get("guarantee", {}).get("basis"))
        leading = guaranteed if guaranteed in texts else next(iter(texts))
        for quantity, text in texts.items():
            yield Reported.of(quantity.name, text, position, at, is_headline=not several or quantity is leading)
        for quantity in (OUTPUT, LOAD):
            if quantity.name in shown:
                yield Reported.of(quantity.name, shown[quantity.name], position, at)
    if results.get("verdict"):
        yield Reported(VERDICT.name, results["verdict"])


def at_highest_load(figures: Sequence[Reported]) -> dict[str, str]:
    """That rate's figures by quantity; none where no load is known."""
    loads = {each.position: each.value or 0 for each in figures if each.quantity == LOAD.name}
    highest = max(loads, key=loads.__getitem__, default=None)
    return {each.quantity: each.text for each in figures if each.position == highest}


def efficiencies_at_highest_load(figures: Sequence[Reported]) -> dict[str, str]:
    texts = at_highest_load(figures)
    return {basis: texts[quantity.name] for basis, quantity in EFFICIENCIES.items() if quantity.name in texts}
