"""`control-chart`, `uncertainty` and `proficiency`."""

from decimal import Decimal

from django.utils.translation import gettext_lazy as _

from lab.calculators import Calculator, Outcome
from lab.reading.inputs import Inputs
from standards.conformity import two_figures
from standards.findings import Refusal, deviation, note, term
from standards.quality import charts, proficiency, uncertainty
from standards.rounding import as_decimal, report, step_for

_MOST_COUNTED = 1_000_000


def settings_from(inputs: Inputs) -> charts.Settings:
    usual = charts.Settings()
    weight = _positive(inputs, "ewma_weight", usual.ewma_weight)
    if weight > 1:
        raise Refusal(inputs.field("ewma_weight"), "quality.weight")
    return charts.Settings(
        inputs.choice("rules", (charts.EWMA, charts.RUN_RULES), usual.rules),
        weight,
        _count(inputs, "side_run", 3, usual.side_run),
        _count(inputs, "trend_run", 3, usual.trend_run),
        _count(inputs, "least_results", 2, usual.least_results),
        _count(inputs, "least_distinct", 2, usual.least_distinct),
        _positive(inputs, "normality_limit", usual.normality_limit),
    )


def step_of(limits: charts.Limits) -> Decimal:
    """A chart's figures are shown to the third digit of its σ."""
    return step_for(limits.sigma, 3)


def _control_chart(inputs: Inputs) -> Outcome:
    baseline = inputs.numbers("baseline")
    results = [] if inputs.raw("results") in (None, []) else inputs.numbers("results")
    limits = charts.limits_of(baseline, settings_from(inputs))
    judged, figures = charts.judge(limits, baseline[-1], results), limits.figures()
    statistic, findings = charts.anderson_darling(baseline), charts.doubts(baseline, limits)
    for i, each in enumerate(judged):
        where = {"field": f"results[{i}]", "number": str(i + 1)}
        findings += [deviation("quality.out", **where, rule=term(f"quality.rule.{rule}")) for rule in each.broken]
        findings += [note("quality.range_high", **where)] if each.is_range_high else []
    reported = {name: report(value, step_of(limits)) for name, value in figures.items()}
    values = {
        **figures,
        "anderson_darling": statistic,
        "ewma": [each.ewma for each in judged],
        "moving_ranges": [each.moving_range for each in judged],
        "out_of_control": [i for i, each in enumerate(judged) if each.broken],
        "range_warnings": [i for i, each in enumerate(judged) if each.is_range_high],
        "reported": reported | {"anderson_darling": report(statistic, "0.01")},
    }
    return Outcome(values, findings)


def _uncertainty(inputs: Inputs) -> Outcome:
    sd, findings = _positive(inputs, "within_lab_sd"), []
    if inputs.one_of("reference", "rounds") == "reference":
        given = inputs.section("reference")
        bias = uncertainty.bias_from_material(
            given.number("bias"), _not_negative(given, "sd"), _count(given, "count", 1), _of_reference(given)
        )
    else:
        rounds, least = inputs.rows("rounds"), _count(inputs, "least_rounds", 1, uncertainty.LEAST_ROUNDS)
        bias = uncertainty.bias_from_rounds([each.number("bias") for each in rounds], list(map(_of_reference, rounds)))
        if len(rounds) < least:
            findings.append(deviation("quality.few_rounds", count=len(rounds), least=least))
    expanded = uncertainty.expanded(sd, bias)
    values = {
        "bias_uncertainty": bias,
        "combined": expanded / uncertainty.COVERAGE_FACTOR,
        "expanded": expanded,
        "coverage_factor": uncertainty.COVERAGE_FACTOR,
        "reported": {"expanded": f"{two_figures(as_decimal(expanded)):f}"},
    }
    return Outcome(values, findings)


def _proficiency(inputs: Inputs) -> Outcome:
    difference, sigma = float(inputs.decimal("result") - inputs.decimal("assigned")), _positive(inputs, "sigma")
    own = _positive(inputs, "result_uncertainty") if inputs.has("result_uncertainty") else None
    is_given = any(map(inputs.has, ("assigned_uncertainty", "robust_sd", "laboratories")))
    assigned = _stated_or_consensus(inputs, "assigned_uncertainty") if is_given else None
    scores, leading = proficiency.scores(difference, sigma, own, assigned), proficiency.leading(sigma, assigned)
    signals = {name: proficiency.signal(name, scores[name]) for name in (leading, "zeta", "en") if name in scores}
    reported = {name: report(score, "0.01") for name, score in scores.items()}
    findings = [
        (deviation if signal == proficiency.ACTION else note)(
            f"quality.score_{signal}", score=f"{SYMBOLS[name]} = {reported[name]}"
        )
        for name, signal in signals.items()
        if signal != proficiency.ACCEPTABLE
    ]
    worst = max(signals.values(), key=proficiency.SIGNALS.index)
    values = {**scores, "bias": difference, "assigned_uncertainty": assigned, "leading": leading}
    return Outcome(values | {"signals": signals, "signal": worst, "reported": reported}, findings)


def _of_reference(inputs: Inputs) -> float:
    if inputs.one_of("uncertainty", "expanded_uncertainty", "robust_sd") == "expanded_uncertainty":
        return _not_negative(inputs, "expanded_uncertainty") / uncertainty.COVERAGE_FACTOR
    return _stated_or_consensus(inputs, "uncertainty")


def _stated_or_consensus(inputs: Inputs, name: str) -> float:
    if inputs.one_of(name, "robust_sd") == name and (inputs.has(name) or not inputs.has("laboratories")):
        return _not_negative(inputs, name)
    return uncertainty.of_consensus(_positive(inputs, "robust_sd"), _count(inputs, "laboratories", 2))


def _positive(inputs: Inputs, name: str, default: float | None = None) -> float:
    if (value := inputs.number(name, default)) <= 0:
        raise Refusal(inputs.field(name), "quality.not_positive")
    return value


def _not_negative(inputs: Inputs, name: str) -> float:
    if (value := inputs.number(name)) < 0:
        raise Refusal(inputs.field(name), "quantity.negative")
    return value


def _count(inputs: Inputs, name: str, least: int, default: int | None = None) -> int:
    value = inputs.number(name, default)
    if value != int(value) or not least <= value <= _MOST_COUNTED:
        raise Refusal(inputs.field(name), "quality.not_a_count", least=least, most=_MOST_COUNTED)
    return int(value)


SYMBOLS = {"z": "z", "z_prime": "z′", "zeta": "ζ", "en": "En"}
CONTROL_CHART = Calculator("control-chart", _control_chart, title=_("Control chart"))
UNCERTAINTY = Calculator("uncertainty", _uncertainty, title=_("Uncertainty from the lab's own data"))
PROFICIENCY = Calculator("proficiency", _proficiency, title=_("Proficiency scores"))
