from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from fuels import properties
from fuels.catalogue import calculation, entries, pressure
from fuels.catalogue.bounds import Bounded
from fuels.catalogue.definitions import NUMBER, Edition
from fuels.catalogue.entry_form import CatalogueEntryForm
from fuels.kinds import Source
from fuels.methods import SampleMethod
from fuels.properties import Stated
from fuels.services.properties import set_properties
from lab.calculators import Outcome
from lab.methods import Figure, Json, Reported, Step
from lab.models import Test, User
from lab.reading.inputs import Inputs
from lab.services import following
from lab.wording import Text, in_language
from standards.findings import Refusal


class CatalogueMethod(SampleMethod):
    """An open test is under the newest edition. Once submitted, it keeps the copy in its inputs."""

    is_cited_by_request = False
    entry_form = CatalogueEntryForm
    awaiting = ("catalogue.waiting",)
    details_template = "fuels/catalogue/details.html"

    def __init__(self, key: str, editions: Sequence[Edition], is_offered: bool = True) -> None:
        self.key, self.is_offered = key, is_offered
        self.edition = edition = editions[-1]
        self.editions = editions = [each for each in editions if each.number >= edition.data.get("earliest", 1)]
        self.title, self.designations = edition.title, edition.designations
        self.property_names = edition.property_names
        self.records_instrument = bool(edition.entered)
        # Stored tests may hold results that the newest edition has dropped.
        self.results = {result.key: result for each in (edition, *editions) for result in each.results}
        self.gives = [result.given for result in self.results.values()]
        taken = (field for each in editions for taken in each.takes.values() for field in _fields_like(taken["field"]))
        self.follows = tuple(dict.fromkeys(taken))
        self.needs_item = bool(edition.entered)
        self.follows_item = all(result.property or result.is_optional for result in edition.entered) and bool(
            edition.property_names or not edition.entered
        )

    def edition_of(self, test: Test) -> Edition:
        if test.state == Test.State.OPEN or "edition" not in test.inputs:
            return self.edition
        return Edition(test.inputs["edition"])

    def inputs(self, test: Test) -> Json:
        sample = test.item.specific
        own = _inputs(self.edition_of(test), sample.product.product_class, sample.stated(), test.entry)
        return own | self.followed(test)

    def inputs_from(self, product_class: str, stated: Mapping[str, Stated | None], entry: Json) -> Json:
        return _inputs(self.edition, product_class, stated, entry)

    def draft_inputs(self, test: Test, data: Json) -> Json:
        """What `inputs` would give once `data` was entered."""
        sample = test.item.specific
        entry, stated = entries.read(self.edition, data, sample.product.product_class, self.designation_of(test))
        return self.inputs_from(sample.product.product_class, sample.stated() | stated, entry) | self.followed(test)

    def followed(self, test: Test) -> Json:
        if not self.edition_of(test).takes:
            return {}
        return self.followed_from(test, following.values(test), test.item.specific.stated())

    def followed_from(self, test: Test, reported: Json, stated: Mapping[str, Stated]) -> Json:
        """A property is taken as its own test reports it, or else as the sample holds it."""
        if not (takes := self.edition_of(test).takes):
            return {}
        found = {name: _taken(taken["field"], reported, stated) for name, taken in takes.items()}
        return {"followed": {name: value for name, value in found.items() if value}}

    def contributors(self, test: Test) -> Collection[int]:
        if not self.follows:
            return super().contributors(test) if self.property_names else ()
        taken = {kind.key for field in self.follows if (kind := properties.kind_of(field))}
        rows = test.item.specific.properties.all()
        return [*super().contributors(test), *(row.entered_by_id for row in rows if row.name in taken)]

    def enter(self, user: User, test: Test, data: Json) -> None:
        sample = test.item.specific
        entry, stated = entries.read(self.edition, data, sample.product.product_class, self.designation_of(test))
        if stated:
            set_properties(user, sample, stated, entering=test)
        test.entry = entry

    def calculate(self, inputs: Json) -> Outcome:
        return calculation.calculate(inputs)

    def figures(self, results: Json) -> list[Figure]:
        return [
            Figure(part["field"], result.label, result.quantity.shown(part["shown"]), part["unit"])
            for key, result in self.results.items()
            if (part := results["results"].get(key))
        ]

    def reported(self, inputs: Json, results: Json) -> Iterable[Reported]:
        for result in inputs["edition"]["results"]:
            if (part := results["results"].get(result["key"])) is None:
                continue
            if result.get("kind", NUMBER) == NUMBER:
                big_r = self.reproducibility(inputs, results, part["field"])
                yield Reported.of(part["field"], part["shown"], reproducibility=big_r, is_headline=True)
            else:
                yield Reported(part["field"], part["shown"], is_headline=True)

    def reproducibility(self, inputs: Json, results: Json, figure_key: str) -> Decimal | None:
        part: Json = next((part for part in results["results"].values() if part["field"] == figure_key), {})
        return Decimal(part["reproducibility"]) if "reproducibility" in part else None

    def states_reproducibility(self, field: str) -> bool:
        return any(result.reproducibility and field in result.given.fields() for result in self.edition.results)

    def is_accredited(self, inputs: Json) -> bool:
        return inputs.get("edition", self.edition.data).get("accredited", False)

    def subcontractor(self, inputs: Json) -> str | None:
        edition = Edition(inputs["edition"]) if "edition" in inputs else self.edition
        outside = (each.source_name for each in _stated_in(edition, inputs) if each.source == Source.OTHER_LAB)
        return next(outside, edition.subcontractor)

    def is_supplied(self, inputs: Json) -> bool:
        edition = Edition(inputs["edition"]) if "edition" in inputs else self.edition
        return any(each.source == Source.CUSTOMER for each in _stated_in(edition, inputs))

    def designation_of(self, test: Test) -> str:
        edition = self.edition_of(test)
        named = next((each.method for each in _stated_in(edition, test.inputs) if each.method), "")
        named = named or test.entry.get("method") or test.item.request.designations.get(self.key)
        return entries.cited(named or edition.designations[0])

    def details(self, inputs: Json, results: Json) -> Json:
        edition = Edition(inputs["edition"])
        parts = ((result, results["results"].get(result.key, {})) for result in edition.results)
        taken = inputs.get("followed", {})
        return {
            "edition": edition.number,
            "duplicates": [{**part, "label": str(each.label)} for each, part in parts if "determinations" in part],
            "taken": [
                {"label": in_language(each["names"]), "value": taken[name], "unit": each["unit"]}
                for name, each in edition.takes.items()
                if name in taken
            ],
        }

    def working(self, inputs: Json, results: Json) -> list[Step]:
        steps = []
        for result in Edition(inputs["edition"]).results:
            part = results["results"].get(result.key, {})
            correction = pressure.working(result, inputs.get("barometric", {}))
            if "worked" in part:
                worked = f"{result.formula}\n= {part['worked']}"
            elif "determinations" in part:
                worked = f"({' + '.join(part['determinations'])}) / 2 = {part['value']}"
            elif part and (correction or part.get("value", part["shown"]) != part["shown"]):
                worked = part["value"]
            else:
                continue
            steps.append(Step(result.label, f"{correction}{worked} → {part['shown']} {part['unit']}".strip()))
        return steps

    def statements(self, inputs: Json, results: Json) -> list[Text]:
        said: list[Text] = []
        if self.details(inputs, results)["duplicates"]:
            said.append(_("The result is the mean of two determinations."))
        if record := inputs.get("barometric"):
            kpa = f"\u2066{record[pressure.FIELD]} kPa\u2069"
            said.append(_("Corrected to 101.3 kPa from a barometric pressure of %(pressure)s.") % {"pressure": kpa})
        if any(each.source == Source.CUSTOMER for each in _stated_in(Edition(inputs["edition"]), inputs)):
            said.append(_("The customer supplied this value, and the laboratory does not answer for it."))
        return said


def _inputs(edition: Edition, product_class: str, stated: Mapping[str, Stated | None], entry: Json) -> Json:
    inputs = {"edition": edition.data, **entry}
    if not edition.property_names:
        return inputs
    used = [value for name in edition.property_names if (value := stated.get(name))]
    if "barometric" in entry and entry["barometric"]["held"] != pressure.held(used):
        del inputs["barometric"]
    own = {result.key for result in edition.results if not result.property}
    first: Json = {}
    second = {key: text for key, text in entry.get("duplicate", {}).items() if key in own}
    for value in used:
        # Two determinations count only while the sample still holds their mean.
        with suppress(Refusal):
            pair = entries.pair_in(entry, value.kind.key, product_class)
            if pair and ((mean := entries.mean_of(*pair)).as_typed, mean.observed) == (value.as_typed, value.observed):
                first |= pair[0].as_inputs()
                second |= {
                    field: text for field, text in entry["duplicate"].items() if properties.kind_of(field) is value.kind
                }
    inputs |= {"product_class": product_class, **properties.as_inputs(used), "first": first, "duplicate": second}
    return {name: part for name, part in inputs.items() if part}


def _stated_in(edition: Edition, inputs: Json) -> list[Stated]:
    return [stated for name in edition.property_names if (stated := properties.read(Inputs(inputs), name))]


def _fields_like(field: str) -> list[str]:
    """A property's test may report it in any of its units."""
    kind = properties.kind_of(field)
    return list(kind.fields()) if kind else [field]


def _taken(field: str, reported: Json, stated: Mapping[str, Stated]) -> str | list[str] | None:
    if field in reported or (kind := properties.kind_of(field)) is None:
        return reported.get(field)
    units = kind.fields()
    for other, unit in units.items():
        if other in reported and unit.factor and units[field].factor:
            shown = reported[other]
            return (
                str(calculation.converted(Bounded.stored(shown), unit, units[field]))
                if isinstance(shown, str)
                else shown
            )
    value = stated[kind.key].in_unit(units[field]) if kind.key in stated else None
    return str(value) if value else None
