"""The tests that a specification calls for."""

from collections.abc import Collection, Mapping

from fuels import measures
from fuels.conformity import limits
from lab.methods import METHODS, Json


def lacking(stored: Mapping[str, Json], present: Collection[str]) -> list[str]:
    """The methods to order for these limits, on a sample that has tests by the `present` ones."""
    known = measures.quantities()
    ordered: list[str] = []

    def need(field: str, named: str = "") -> None:
        if (quantity := known.get(field)) is None or any(key in quantity.givers for key in (*present, *ordered)):
            return
        # A property that is already typed for another test needs none of its own, unless the limit names one.
        if not named and any(measures.measure_on(key, quantity) for key in present):
            return
        offered = [key for key in quantity.givers if METHODS[key].is_offered]
        if offered:
            ordered.append(named if named in offered else offered[0])
            for other in METHODS[ordered[-1]].follows:
                need(other)

    every = limits.read(stored, known)
    for limit in sorted(every, key=lambda limit: "test" not in limit.stored):
        need(limit.terms[0], limit.stored.get("test", ""))
    for limit in every:
        for field in limit.fields[1:]:
            need(field)
    # The catalogue's come first, as calculated results rest on them.
    return sorted((key for key in METHODS if key in ordered), key=lambda key: key in METHODS.coded)
