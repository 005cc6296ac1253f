"""Typing slips in a firing's inputs: by each quantity's usual range, and then by what the values give together."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from decimal import Decimal

from calorimetry import quantities, rises
from calorimetry.inputs import direct_field, read_masses_g
from calorimetry.quantities import FIELDS
from lab.reading.inputs import Inputs
from standards.bomb import plausible, rise
from standards.bomb.rise import Rise
from standards.findings import Finding, Refusal, deviation
from standards.rounding import plain, round_to


def of_typed(run: Inputs, kind: str) -> list[Finding]:
    """What can be told of each value by itself, however much is still blank. An impossible one is refused."""
    found = _of_masses(run, kind) + of_fields(run, (*quantities.CONDITIONS, *_corrections_used(run)))
    if not run.has("base_c") and not run.has("trace"):
        for name in ("final_c", "initial_c"):
            if run.has(name):
                FIELDS[name].quantity.check(run.decimal(name), at=run.field(name))
    return found + of_fields(run, ("instrument_j_c", "instrument_mj_kg"))


def of_fields(inputs: Inputs, names: Iterable[str]) -> list[Finding]:
    """Zero and less are left to the method, which knows where nothing at all is right."""
    found = []
    for name in names:
        if inputs.has(name) and (value := inputs.decimal(name)) > 0:
            found += FIELDS[name].quantity.judge(value, FIELDS[name].unit, inputs.field(name))
    return found


def of_rise(run: Inputs, found: Rise) -> list[Finding]:
    if run.has("initial_c") and rise.is_bucket_temperature(found.final_c):
        initial = FIELDS["initial_c"].quantity
        if slipped := initial.judge(_short(found.initial_c), at=run.field("initial_c")):
            return slipped
    return rises.of_size(run, found)


def of_equivalent(w_j_c: float, bucket_water_g: float | None, at: str) -> list[Finding]:
    """A W that was typed. Where the bucket's water is known it decides, as some calorimeters hold far less."""
    water = FIELDS["bucket_water_g"].plausible
    if bucket_water_g is not None and plausible.fits_bucket(w_j_c, bucket_water_g):
        return []
    unusual = FIELDS["energy_equivalent_j_c"].quantity.judge(Decimal(plain(w_j_c)), at=at)
    if unusual or bucket_water_g is None or not water[0] <= bucket_water_g <= water[1]:
        return unusual
    return [deviation("bomb.equivalent_against_water", field=at, w=plain(w_j_c, 6), water=plain(bucket_water_g))]


def of_found_equivalent(w_j_c: float, bucket_water_g: float | None, benzoic_g: float, rise_c: float) -> list[Finding]:
    """A W that a run gave, so the slip is in its mass or its rise."""
    if not of_equivalent(w_j_c, bucket_water_g, ""):
        return []
    values = {"w": plain(w_j_c, 5), "mass": plain(benzoic_g), "rise": f"{_short(rise_c):f}"}
    return [deviation("bomb.equivalent_unusual", **values)]


@contextmanager
def explaining(slipped: Sequence[Finding]) -> Iterator[None]:
    """Where a slip leaves no heat at all, refuse the value that slipped."""
    try:
        yield
    except Refusal as refusal:
        if refusal.code != "bomb.corrections_exceed_heat" or not slipped:
            raise
        raise Refusal(str(slipped[0].values["field"]), slipped[0].code, **slipped[0].values) from None


def _of_masses(run: Inputs, kind: str) -> list[Finding]:
    if kind == "benzoic":
        return of_fields(run, quantities.MASSES[kind])
    if kind == "tape":
        burned = run.decimal("tape_g") if run.has("tape_g") else 0
        return quantities.TAPE_BURNED.judge(burned, at=run.field("tape_g")) if burned > 0 else []
    if not run.has("filled_cup_g"):
        return of_fields(run, ("sample_g", "tape_g"))
    masses_g: tuple[Decimal, ...] = ()
    with suppress(Refusal):  # the calculation says what is wrong with the weighings
        masses_g = read_masses_g(run)
    found = []
    for mass_g, name, at in zip(masses_g, ("sample_g", "tape_g"), ("filled_cup_g", "taped_cup_g"), strict=False):
        if mass_g:
            found += replace(FIELDS[name].quantity, mistaken=()).judge(mass_g, at=run.field(at))
    return found


def _corrections_used(run: Inputs) -> list[str]:
    acid, ignition = direct_field(run, "e1_j"), direct_field(run, "e4_j")
    names = [acid] if acid else ["titrant_ml", "titrant_normality"]
    if ignition:
        return [*names, ignition]
    burns = run.text("wire").casefold() != "platinum"
    return names + ["wire_mm"] * burns + ["fuse_g", "fuse_j_g"] * run.has("fuse_g")


def _short(temperature_c: float) -> Decimal:
    return Decimal(plain(round_to(temperature_c, "0.0001")))
