"""What a blank field starts with: the method last used for this product and client, and this person's last unit."""

from functools import cached_property

from django.db.models.expressions import RawSQL

from fuels.conformity import assessing
from fuels.kinds import DENSITY, KINDS, Kind, Source, Unit
from fuels.models import Property, Sample
from lab.models import Test, User

_SAMPLES_RECALLED, _PROPERTIES_RECALLED = 200, 400
# In SQL, as a worksheet asks for each of its clients, and building the query would take longer than running it.
# The `+ 0` keeps the database from reading every client's samples of the product.
_LATEST = """
SELECT i.id FROM lab_testrequest r JOIN lab_item i ON i.request_id = r.id JOIN fuels_sample s ON s.item_ptr_id = i.id
WHERE r.client_id = %s AND s.product_id + 0 = %s ORDER BY r.id DESC, i.id DESC LIMIT %s
"""
# A client's id and a product's.
Scope = tuple[int, int]


def scope_of(sample: Sample) -> Scope:
    return sample.request.client_id, sample.product_id


class Habits:
    """For one page. It reads what is stored, so a correction there corrects the next suggestion too."""

    def __init__(self, user: User | None = None) -> None:
        self._user = user
        self._of_properties: dict[Scope, dict[str, str]] = {}
        self._of_tests: dict[tuple[Scope, str], str] = {}

    def method_of(self, kind: Kind, scope: Scope) -> str:
        """Blank if this lab has not determined it for them lately."""
        if scope not in self._of_properties:
            rows = Property.objects.filter(sample__in=_latest(scope), source=Source.LAB).exclude(value="")
            named = rows.exclude(method="").order_by("sample", "pk").values_list("name", "method")
            self._of_properties[scope] = {_group(name): method for name, method in named}
        return self._of_properties[scope].get(_group(kind.key), "")

    def method_of_test(self, method_key: str, scope: Scope) -> str:
        if (scope, method_key) not in self._of_tests:
            tests = Test.objects.filter(item__in=_latest(scope), method_key=method_key, state__in=Test.LIVE)
            named = tests.filter(entry__has_key="method").order_by("-item").values_list("entry", flat=True).first()
            self._of_tests[scope, method_key] = named["method"] if named else ""
        return self._of_tests[scope, method_key]

    def unit_on(self, kind: Kind, sample: Sample) -> Unit | None:
        """Their last for this product, as sulfur is in mg/kg for one and in % for another; else that of its limit."""
        units = {unit.key: unit for unit in kind.input_units}
        own, other = (units.get(self._units.get((_group(kind.key), pk), "-")) for pk in (sample.product_id, None))
        agreement = assessing.agreement_of(sample)
        limited = [unit for name, unit in kind.fields().items() if agreement and name in agreement.limits]
        if not limited or kind is DENSITY or kind.on_curve:
            return own or other
        # Water by mass cannot be judged against a limit by volume.
        return own if own and (own.factor is None) == (limited[0].factor is None) else limited[0]

    @cached_property
    def _units(self) -> dict[tuple[str, int | None], str]:
        if self._user is None:
            return {}
        own = Property.objects.filter(entered_by=self._user).order_by("-pk")
        rows = own.values_list("name", "sample__product", "unit", "source")[:_PROPERTIES_RECALLED]
        units: dict[tuple[str, int | None], str] = {}
        for name, product_id, unit, source in rows:
            # What a customer supplied was copied in the customer's unit.
            for key in ((_group(name), product_id), (_group(name), None)) if source == Source.LAB else ():
                units.setdefault(key, unit)
        return units


def _latest(scope: Scope) -> RawSQL:
    return RawSQL(_LATEST, (*scope, _SAMPLES_RECALLED))


def _group(name: str) -> str:
    return "distillation" if name in KINDS and KINDS[name].on_curve else name
