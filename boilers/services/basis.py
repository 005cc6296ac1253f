"""What a boiler test rests on besides its entry: the register's instruments, and a sample's calorific values."""

from typing import Any

from boilers import fuel_samples, instruments
from boilers.models import BoilerTest, InstrumentUse
from lab.methods import Json
from lab.models import Instrument, Test, TestRequest, User
from lab.services import entry, items
from lab.timeline import Timeline, moment_of_use
from standards.findings import Refusal

_HEATS = {"net_mj_kg", "gross_mj_kg", "net_mj_m3n", "gross_mj_m3n"}


def link(test: Test, data: Json) -> None:
    """Tie the item to what `data`, which is about to become the entry of `test`, names."""
    item: BoilerTest = test.item.specific
    listed, chosen = test.entry.get("instruments", {}).values(), data.get("instruments", {})
    register = Instrument.objects.with_history().in_bulk(chosen.values())
    recorded = dict(item.instrument_uses.values_list("instrument", "details"))
    for role, pk in chosen.items():
        if pk not in register:
            raise Refusal(f"instruments.{role}", "boiler.no_such_instrument")
        details = _as_used(register[pk], Timeline.of(register[pk]), test, recorded.get(pk) if pk in listed else None)
        if recorded.get(pk) != details:
            item.instrument_uses.update_or_create(instrument_id=pk, defaults={"details": details})
    fuel = data.get("fuel", {})
    cited = fuel.get("sample_test_id")
    if cited is not None and fuel.get("kind") != "oil":
        raise Refusal("fuel.sample_test_id", "boiler.only_for_oil")
    if cited is not None and (typed := sorted(_HEATS & fuel.keys())):
        raise Refusal(f"fuel.{typed[0]}", "input.given_twice", one="sample_test_id", other=typed[0])
    if cited != item.fuel_test_id:
        if cited is not None and not _still_approved(cited):
            raise Refusal("fuel.sample_test_id", "boiler.no_such_sample_test")
        item.fuel_test_id = cited
        BoilerTest.objects.filter(pk=item.pk).update(fuel_test=cited)


def inputs_of(test: Test) -> Json:
    """The entry, with the boiler, the instruments and the cited sample written out."""
    item: BoilerTest = test.item.specific
    inputs = {"boiler_kind": item.boiler.kind, "rated_output_kw": f"{item.boiler.rated_output_kw:f}", **test.entry}
    if item.boiler.rated_output_unit != "kw":
        inputs["rated_output_unit"] = item.boiler.rated_output_unit
    if test.tested_on:
        inputs["tested_on"] = test.tested_on.isoformat()
    if listed := test.entry.get("instruments"):
        details = dict(InstrumentUse.objects.filter(item=item).values_list("instrument", "details"))
        inputs["instruments"] = {role: details[pk] for role, pk in listed.items()}
    if cited := test.entry.get("fuel", {}).get("sample_test_id"):
        source = Test.objects.select_related("item__request").get(pk=cited)
        inputs["fuel_sample"] = fuel_samples.citation(source, test.entry["fuel"])
    if "rates" in inputs:
        inputs["rates"] = [_without_keys(rate) for rate in inputs["rates"]]
    return inputs


def instrument_changed(
    record: Instrument, user: User, changes: Json | None = None, before: Timeline | None = None, **_others: Any
) -> None:
    """A change reaches the tests for whose date the register now says something else.

    An approved test is not troubled by a corrected name. `changes` is taken for earlier callers, and not needed.
    """
    timeline, reached = Timeline.of(record), []
    uses = {use.item_id: use for use in InstrumentUse.objects.filter(instrument=record)}
    tests = Test.objects.filter(item__boilertest__instrument_uses__instrument=record, state__in=Test.LIVE)
    for test in tests.only("item", "state", "tested_on", "submitted_at"):
        use = uses[test.item_id]
        details = _as_used(record, timeline, test, use.details)
        changed = {name for name in details | use.details if details.get(name) != use.details.get(name)}
        if test.state == Test.State.APPROVED:
            changed -= set(instruments.NAMING)
            if before and _as_used(record, before, test, use.details) == details:
                continue
        if changed:
            InstrumentUse.objects.filter(pk=use.pk).update(details=details)
            reached.append(test)
    entry.basis_changed(user, reached, "cause.boiler_instrument_changed")


def _as_used(instrument: Instrument, timeline: Timeline, test: Test, recorded: Json | None) -> Json:
    state = timeline.at(moment_of_use(test.tested_on, test.submitted_at))
    details = instruments.details_of(instrument, state)
    if state.is_uncovered and recorded and "calibrated_on" not in recorded:
        # It was listed with an undated calibration, of which a later one says nothing.
        own = (*instruments.NAMING, "out_of_service")
        return {n: v for n, v in recorded.items() if n not in own} | {n: v for n, v in details.items() if n in own}
    return details


def sample_test_withdrawn(test: Test, user: User, **_others: Any) -> None:
    entry.basis_changed(user, Test.objects.filter(item__boilertest__fuel_test=test), "cause.boiler_fuel_withdrawn")


def request_changed(record: TestRequest, user: User, **_others: Any) -> None:
    """A sample's request names the designation that a boiler's report cites with it."""
    citing = Test.objects.filter(item__boilertest__fuel_test__item__request=record)
    entry.basis_changed(user, citing, "cause.boiler_fuel_citation_changed")


def _still_approved(pk: int) -> bool:
    """Under the sample's lock, so that a withdrawal at the same moment cannot miss the new link."""
    source = fuel_samples.citable().filter(pk=pk).first()
    return source is not None and items.lock_test(source).state == Test.State.APPROVED


def _without_keys(rate: Json) -> Json:
    """Keys and revisions are for the pages, and would only clutter the history."""
    sets = [
        {name: value for name, value in one.items() if name not in ("key", "revision")}
        for one in rate.get("readings", [])
    ]
    return {name: value for name, value in rate.items() if name != "key"} | {"readings": sets}
