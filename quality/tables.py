"""Records as tables in plain JSON, in the active language, for pages and the report: see `quality/_table.html`."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from lab import days
from lab.methods import Json
from lab.models import Test, User
from lab.wording import Text, word
from quality import precision
from quality.calculators import SYMBOLS
from quality.models import RULES, Baseline, Chart, Estimate, Investigation, OfResult, Round
from quality.series import Row
from standards.findings import Finding
from standards.rounding import plain

SIGNALS = {
    "acceptable": ("valid", gettext_lazy("Acceptable")),
    "warning": ("warning", gettext_lazy("Warning")),
    "action": ("rejected", gettext_lazy("Calls for action")),
}


def table(title: Text, head: Sequence[Text], rows: Iterable[Sequence[Json]]) -> Json:
    return {"title": str(title), "head": list(map(str, head)), "rows": [list(row) for row in rows]}


def facts(title: Text, pairs: Iterable[tuple[Text, Json]]) -> Json:
    rows = [[{**words(label), "is_label": True}, cell] for label, cell in pairs if cell["text"]]
    return table(title, (), rows)


def code(text: Any, url: str = "", note: str = "") -> Json:
    """A number, a date or a code."""
    shown = f"{text:f}" if isinstance(text, Decimal) else "" if text is None else str(text)
    return {"kind": "code", "text": shown, "url": url, "note": note, "note_is_code": "=" in note}


def words(text: Any, url: str = "", note: str = "") -> Json:
    return {"kind": "words", "text": str(text or ""), "url": url, "note": note}


def result_name(about: OfResult, url: str = "") -> Json:
    return {"kind": "phrase", "text": about.measured.title, "url": url, "note": str(about.instrument or "")}


def badge(tone: str, label: Text, note: str = "") -> Json:
    return {"kind": "badge", "tone": tone, "text": str(label), "note": note}


def _signed(user: User, at: datetime) -> Json:
    return code(days.show_day(at), note=str(user.as_of(at)))


def of_chart(chart: Chart) -> Json:
    certified = "" if chart.certified_value is None else f"{chart.certified_value:f}"
    certified += f" ± {chart.certified_uncertainty:f}" if chart.certified_uncertainty else ""
    pairs = [
        (_("Control material"), words(chart.material.local("name"))),
        (_("Lot"), words(chart.material.lot)),
        (_("Expiry date"), code(days.show_day(chart.material.expires_on))),
        (_("Instrument"), words(chart.instrument)),
        (_("Certified value"), code(certified)),
        (_("Tolerance"), code(chart.tolerance and f"± {chart.tolerance:f}")),
        (_("Days between controls"), code(chart.every_days)),
    ]
    return facts("", pairs)


def of_points(title: Text, rows: Iterable[Row]) -> Json:
    def line(row: Row) -> list[Json]:
        point, found = row.point, row.point.investigation
        excluded = (
            f"{point.excluded_because} · {point.excluded_by.as_of(point.excluded_at)}" if point.excluded_by else ""
        )
        return [
            code(days.show_moment(point.tested_at)),
            code(point.value),
            badge(*row.badge, note=excluded or row.why),
            words(point.entered_by.as_of(point.entered_at), note=_("From a sheet") if point.file_id else ""),
            code(found, found.get_absolute_url() if found else ""),
        ]

    head = [_("Time of test"), _("Result"), _("Status"), _("Entered by"), _("Investigation")]
    return table(title, head, map(line, rows))


def of_baselines(chart: Chart, baselines: Sequence[Baseline]) -> Json:
    def line(baseline: Baseline) -> list[Json]:
        shown, settings = baseline.results["reported"], baseline.inputs
        doubts = " ".join(word(Finding.from_json(finding)) for finding in baseline.findings)
        numbers = f"λ = {settings['ewma_weight']}"
        if settings["rules"] != "ewma":
            numbers = f"{settings['side_run']}, {settings['trend_run']}"
        span = " – ".join(days.show_day(point.tested_at) for point in (baseline.first, baseline.last))
        return [
            code(span, note=f"n = {len(baseline.point_ids)}"),
            code(shown["centre"], note=f"σ = {shown['sigma']}"),
            code(baseline),
            code(shown["site_precision"]),
            code(precision.reproducibility(chart.measured, baseline.results["centre"]) or "—"),
            words(RULES[settings["rules"]], note=numbers) | {"warning": doubts, "note_is_code": True},
            _signed(baseline.accepted_by, baseline.accepted_at) if baseline.pk else code(""),
        ]

    head = [_("Period"), _("Centre"), _("Control limits"), _("Site precision"), _("The method's R"), _("Rules")]
    return table(_("Baselines"), [*head, _("Accepted")], map(line, baselines))


def status_of(investigation: Investigation) -> Json:
    if investigation.closed_at:
        return badge("valid", _("Investigation closed"))
    return badge("rejected", _("Under investigation"))


def of_investigations(found: Iterable[Investigation]) -> Json:
    rows = (
        [
            code(each.number, each.get_absolute_url()),
            result_name(each),
            code(days.show_moment(each.opened_at)),
            status_of(each),
            words(each.cause),
        ]
        for each in found
    )
    return table(_("Investigations"), [_("Number"), _("Test"), _("Opened"), _("Status"), _("Cause")], rows)


def of_investigation(found: Investigation) -> Json:
    trigger = found.round or found.chart
    assert trigger
    name = found.chart.material if found.chart else found.round
    pairs = [
        (_("Status"), status_of(found)),
        (_("Test"), result_name(found)),
        (_("Control material") if found.chart else _("Proficiency round"), words(name, trigger.get_absolute_url())),
        (_("Opened"), code(days.show_moment(found.opened_at))),
        (
            _("Results in doubt since"),
            code(days.show_moment(found.since)) if found.since else words(_("The start: no earlier control was good")),
        ),
        (_("Cause"), words(found.cause)),
        (_("Action taken"), words(found.action)),
        (_("Closed by"), words(found.closed_by and found.closed_by.as_of(found.closed_at))),
        (_("Closed on"), code(days.show_moment(found.closed_at))),
    ]
    return facts("", pairs)


def of_tests(about: OfResult, tests: Sequence[Test], certificates: dict[int, Any]) -> Json:
    fields = about.measured.quantity.fields()

    def line(test: Test) -> list[Json]:
        own = (f"{each.shown} {fields[each.quantity].symbol}" for each in test.reported if each.quantity in fields)
        shown, other = ", ".join(own), ""
        if test.method_key != about.method_key:
            shown, other = (
                ", ".join(f"{each.value} {each.unit}".strip() for each in test.figures),
                str(test.method.title),
            )
        certificate = certificates.get(test.item_id) if test.state == Test.State.APPROVED else None
        return [
            code(test.item.number, test.item.get_absolute_url()),
            words(test.item.request.client),
            code(days.show_moment(test.tested_at) or days.show_day(test.tested_on), note=str(test.instrument or "")),
            code(shown, note=other),
            badge(test.state, test.get_state_display()),
            code(certificate.number, certificate.get_absolute_url()) if certificate else code(""),
        ]

    head = [_("Sample"), _("Client"), _("Time of test"), _("Result"), _("Status"), _("Certificate")]
    return table(_("Clients' results in doubt"), head, map(line, tests))


def of_rounds(rounds: Iterable[Round]) -> Json:
    def line(each: Round) -> list[Json]:
        values = each.scored().values
        scores = [f"{SYMBOLS[name]} = {values['reported'][name]}" for name in values["signals"]]
        excluded = f"{_('Excluded')}: {each.excluded_because}" if each.excluded_because else ""
        return [
            words(each.name, each.get_absolute_url(), each.provider),
            code(days.show_day(each.tested_on)),
            result_name(each),
            code(each.result),
            code(each.assigned, note=f"σ = {each.sigma:f}"),
            code(scores[0], note=", ".join(scores[1:])),
            badge(*SIGNALS[values["signal"]], note=excluded),
        ]

    head = [_("Round"), _("Date of test"), _("Test"), _("The lab's result"), _("Assigned value"), _("Score")]
    return table(_("Proficiency rounds"), [*head, _("Status")], map(line, rounds))


def working(estimate: Estimate) -> Json:
    inputs, results, chart = estimate.inputs, estimate.results, estimate.chart
    s, u_bias, unit = plain(inputs["within_lab_sd"], 4), plain(results["bias_uncertainty"], 4), chart.measured.unit
    pairs = [
        (_("Control results"), code(f"n = {len(estimate.point_ids)}")),
        (_("Their mean"), code(plain(estimate.level, 6))),
        (_("Their standard deviation"), code(f"s = {s}")),
    ]
    if given := inputs.get("reference"):
        bias, certified = plain(given["bias"], 4), plain(estimate.level - given["bias"], 8)
        pairs.append((_("Bias"), code(f"{plain(estimate.level, 6)} − {certified} = {bias}")))
        terms = f"{bias.lstrip('-')}² + {s}²/{given['count']} + {plain(given['uncertainty'], 4)}²"
    else:
        biases, stated = ([each[name] for each in inputs["rounds"]] for name in ("bias", "uncertainty"))
        pairs.append((_("Bias in each round"), code(", ".join(plain(each, 4) for each in biases))))
        pairs.append((_("Uncertainty of each assigned value"), code(", ".join(plain(each, 3) for each in stated))))
        terms = f"{plain(sum(each**2 for each in biases), 4)}/{len(biases)} + {plain(fmean(stated), 4)}²"
    expanded = f"{plain(results['expanded'], 4)} → {results['reported']['expanded']} {unit.symbol}".strip()
    pairs += [
        (_("Uncertainty of the bias"), code(f"√({terms}) = {u_bias}")),
        (_("Expanded uncertainty (k = 2)"), code(f"U = 2·√({s}² + {u_bias}²) = {expanded}")),
    ]
    if estimate.pk:
        pairs.append((_("Adopted"), _signed(estimate.adopted_by, estimate.adopted_at)))
    shown = facts(f"{_('Uncertainty')} · {estimate.get_source_display()}", pairs)
    for _label, cell in shown["rows"]:
        cell["may_wrap"] = True
    return shown
