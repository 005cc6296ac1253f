"""What the editor says under each formula as it is typed: why it is refused, or what it gives at trial values."""

import re
from collections.abc import Mapping
from contextlib import suppress

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from fuels.catalogue import calculation, checking, fitting
from fuels.catalogue.bounds import Bounded
from fuels.catalogue.checking import FORMULAS
from fuels.catalogue.definitions import NUMBER, Edition, Result
from fuels.catalogue.editor import ResultForm
from fuels.catalogue.fitting import Misfit, Named
from fuels.catalogue.loading import catalogue
from fuels.kinds import KINDS
from lab.methods import Json
from lab.reading.numbers import decimal_mark_of
from lab.wording import word
from standards.findings import Refusal
from standards.rounding import plain


def outside(key: str) -> dict[str, Named]:
    return fitting.outside_names(method.edition for other, method in catalogue().items() if other != key)


def attach(key: str, forms: list[ResultForm]) -> None:
    """Fill each bound form's `trials`. The rest of the page may be unfinished."""
    drafts = [_draft(form, key, at + 1 if len(forms) > 1 else 0) for at, form in enumerate(forms)]
    results = Edition(definition := {"names": {"en": key}, "designations": [], "results": drafts}).results
    known = outside(key) | fitting.own_names(results)
    for form, result in zip(forms, results, strict=True):
        for part in (part for part in FORMULAS if getattr(result, part)):
            try:
                form.trials[part] = {"text": _tried(result, part, known, form.cleaned_data.get("trial", ""))}
            except Refusal as refusal:
                form.trials[part] = {"text": word(refusal), "is_fault": True}
    if any(trial.get("is_fault") for form in forms for trial in form.trials.values()):
        return
    try:
        fitting.fitted({key: definition}, {other: method.edition for other, method in catalogue().items()})
    except Misfit as misfit:
        if found := re.fullmatch(r"results\[([0-9]+)]\.formula", misfit.refusal.field):
            forms[int(found[1])].trials["formula"] = {"text": word(misfit.refusal), "is_fault": True}


def _draft(form: ResultForm, test_key: str, position: int) -> Json:
    typed = form.definition()
    key = checking.result_key(typed["key"] or "", typed["names"]["en"], test_key, position)
    if (typed["kind"] or NUMBER) != NUMBER:
        return {"key": key if key not in KINDS else f"{key}_", "kind": typed["kind"]}
    draft = {"key": key, "unit": KINDS[key].symbol if key in KINDS else typed["unit"] or ""}
    with suppress(Refusal):
        numbers = {name: value for name, value in typed.items() if name not in (*FORMULAS, "not_below")}
        whole = {"names": {"en": key}, "designations": [key], "results": [numbers | {"key": key}]}
        draft = checking.cleaned("draft", whole)["results"][0]
    return draft | {part: typed[part] or "" for part in FORMULAS}


def _tried(result: Result, part: str, known: Mapping[str, Named], typed: str) -> str:
    known = known if part == "formula" else {"x": known[result.key]}
    formula = fitting.tried(getattr(result, part), known, is_precision=part != "formula")
    values = {name: Bounded.of(known[name].trial) for name in formula.names}
    try:
        for given in filter(str.strip, re.split(r"[;؛]|,\s*(?=[A-Za-z])", typed)):
            name, _equals, number = (each.strip() for each in given.rpartition("="))
            for each in values.keys() & {name.lower()} if name else values:
                read = Bounded.typed(number, decimal_mark=decimal_mark_of(get_language()))
                values[each] = Bounded.of(read.value, read.sign, signed=known[each].quantity.possible[0] < 0)
        answer = formula(values)
    except Refusal as refusal:
        return f"{_('Trial values')}: {word(refusal)}"
    shown = calculation.rounded(result, answer, result.unit) if part == "formula" else plain(answer.value, 4)
    given = "; ".join(f"{name} = {value} {known[name].unit.symbol}".strip() for name, value in values.items())
    return f"\u2066{given} → {shown} {result.symbol}\u2069"
