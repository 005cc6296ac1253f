"""Limits, verdicts and uncertainties, for a sample's table of results."""

from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal

from fuels import properties
from fuels.conformity import assessing
from fuels.conformity.assessing import Line
from fuels.conformity.judging import at_level
from fuels.models import Uncertainties
from lab.methods import Json
from lab.models import Item, Lab, Test
from lab.result_table import Judgement, Row
from standards.conformity import Rule, two_figures


def judge(item: Item, tests: Sequence[Test], awaited: Collection[str], lab: Lab) -> Judgement | None:
    if item.kind != "sample":
        return None
    (assessed, conformity), rows = assessing.of_tests_and_sample(item, tests, awaited), {}
    for test in tests:
        found = assessed.get(test.pk) if test.results else None
        judged = [_row(test, line, found.agreement.rule) for line in found.lines] if found else []
        rows[test.pk] = [*judged, *_unlimited(test, {row.key for row in judged}, _stated(lab))]
    return Judgement(rows, conformity)


def _row(test: Test, line: Line, rule: str) -> Row:
    figure = next((figure for figure in test.figures if figure.key == line.figure_key), None)
    # The result stays as it is reported, so a limit in another unit names its own.
    unit = f" {line.unit}" if figure and figure.unit != line.unit else ""
    kind = None if line.is_given else properties.kind_of(line.quantity)
    worded = line.as_json()
    return Row(
        key=line.figure_key,
        label=line.label,
        value=line.value,
        unit=line.unit,
        method=(test.inputs.get(f"{kind.key}_method") or "–") if kind else "",
        limit=line.limit_text if unit else line.limit_short,
        uncertainty=line.uncertainty and _uncertainty(line.uncertainty + unit, line.coverage_factor),
        margin=f"0.59 × {line.reproducibility} = {line.margin}{unit}" if rule == Rule.ISO_4259 and line.margin else "",
        verdict=worded["verdict"],
        verdict_text=worded["verdict_text"],
        cause=worded["cause_text"],
    )


def _unlimited(test: Test, judged: Collection[str], stated: Json) -> Iterator[Row]:
    """No request has fixed the uncertainty of a result without a limit, so it is what the lab states now."""
    for figure in test.figures if stated else ():
        field = figure.key.partition(".")[0]
        own = stated.get(f"{test.method_key}.{field}") or stated.get(field, {})
        if figure.key in judged or "uncertainty" not in own or figure.value.startswith(("<", ">")):
            continue
        if "highest" not in own or "uncertainty" in at_level(own, Decimal(figure.value)):
            text = _uncertainty(f"{two_figures(Decimal(own['uncertainty'])):f}", own["coverage_factor"])
            yield Row(figure.key, str(figure.label), figure.value, figure.unit, uncertainty=text)


def _stated(lab: Lab) -> Json:
    """Read once for a page, or for a batch of certificates."""
    if "stated_uncertainties" not in vars(lab):
        vars(lab)["stated_uncertainties"] = Uncertainties.current().stated
    return vars(lab)["stated_uncertainties"]


def _uncertainty(expanded: str, coverage_factor: str) -> str:
    return f"U = {expanded} (k = {coverage_factor})"
