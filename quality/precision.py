"""The method's reproducibility at a control's level, to set beside the site precision."""

from decimal import Decimal

from django.db.models import F
from django.db.models.functions import Abs

from fuels.catalogue import calculation
from fuels.catalogue.method import CatalogueMethod
from fuels.models import Uncertainties
from lab.methods import METHODS
from lab.models import FigureRow
from quality.measured import Measured
from standards.rounding import as_decimal, plain


def reproducibility(about: Measured, level: float) -> str:
    """By the catalogue's formula; or as the method gave it for the nearest result; or as the lab states it."""
    method, found = METHODS[about.method_key], None
    if isinstance(method, CatalogueMethod):
        for result in (each for each in method.edition.results if about.field in each.given.fields()):
            found = calculation.reproducibility_at(result, as_decimal(level), about.unit)
    elif method.states_reproducibility(about.field):
        rows = FigureRow.objects.filter(quantity=about.field, test__method_key=method.key).exclude(reproducibility="")
        nearest = rows.order_by(Abs(F("value") - level)).first()
        found = Decimal(nearest.reproducibility) if nearest else None
    if found is None:
        return Uncertainties.current().stated.get(about.measure_key, {}).get("reproducibility", "")
    return plain(found, 3)
