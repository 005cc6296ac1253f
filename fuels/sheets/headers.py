"""Released names. `fuels.sheets.vocabulary` has the words, and `lab.reading.matching` reads them."""

from dataclasses import dataclass

from fuels.sheets import densities
from fuels.sheets.targets import DUPLICATE
from fuels.sheets.vocabulary import SAMPLES
from lab.reading.matching import Match
from lab.reading.tables import Column, Options
from lab.reading.tables.columns import Context
from lab.reading.tables.heads import Part


@dataclass(frozen=True)
class Header:
    subject: str  # a detail's key, or a quantity
    unit: str = ""  # as in the targets' keys; "other" for one that cannot be used; blank if none is stated
    duplicate: bool = False
    at_other_temperature: bool = False
    rank: int = 0  # of two columns for one thing, the lower is the surer


def recognise(name: str) -> Header | None:
    """
    >>> recognise("Densidad a 15 °C (g/cm³)").unit, recognise("Sulfur method")
    ('g_cm3', None)
    """
    naming = next(iter(SAMPLES.namings((Part(name),))), None)
    if naming is None or densities.TEMPERATURE in naming.subject.key:
        return None
    key, subject = naming.subject.key.removeprefix(DUPLICATE), naming.subject
    if subject.kind != "number":
        return Header(key, rank=naming.rank)
    unit = subject.unit_for(naming.stated[0]) if naming.stated else None
    is_foreign = naming.stated or naming.has_brackets or not subject.units
    basis = densities.basis_of(Match(Column(0, name, [], Context([], Options(), "", frozenset())), naming))
    return Header(
        key.partition("_")[0],
        unit.key if unit else "other" if is_foreign else "",
        key != subject.key,
        key in densities.SCALES and (basis.at is not None or basis.is_observed),
        len(naming.other_words),
    )
