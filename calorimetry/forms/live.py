"""What the run form shows while it is being filled in. Nothing here is saved."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property

from django.utils import timezone
from django.utils.translation import gettext as _

from calorimetry import basis, calculators, drawings, firings, overlaps, quantities, rules, samples, slips
from calorimetry.forms import uploads
from calorimetry.forms.runs import RunForm
from calorimetry.inputs import condition_findings, read_rejection
from calorimetry.models import Calorimeter, Run
from calorimetry.reading import traces
from calorimetry.reading.parr import ParrRun
from calorimetry.shown import Shown, rise_figure
from calorimetry.standing import Life
from lab.calculators import Outcome
from lab.errors import Refused
from lab.methods import Figure, Json
from lab.models import Test
from lab.reading.inputs import Inputs
from lab.reading.tables import Question
from lab.wording import Text, word
from standards.bomb import conditions, fuel
from standards.bomb.series import Status
from standards.findings import Finding, Refusal, deviation
from standards.rounding import plain, report

_PREVIEW_ROWS = 4
_ISOOCTANE_G_CM3 = 0.692
_TYPICAL_MJ_KG = 46.0


class Live:
    """Each part is worked out as far as the form allows, so that the trace shows before any mass is typed."""

    def __init__(self, drawn: RunForm) -> None:
        self.form = form = RunForm(drawn.run, drawn.data if drawn.is_bound else drawn.as_data())
        self.problems: list[tuple[Text, str]] = [
            (form[name].label, message)
            for name, errors in form.errors.as_data().items()
            for error in errors
            for message in error.messages
            if error.code != "required" and name in form.fields
        ]
        self.missing: Text = ""
        self.overlap: Text = ""
        self.trace: traces.Trace | None = None
        self.unreadable: Refusal | None = None
        try:
            self.trace = form.trace()
            values = form.values()
        except Refusal as refusal:
            self.unreadable = refusal
            values = {"entry": form.entry(), "fired_at": form.cleaned_data.get("fired_at"), "readings": []}
        self.run = form.as_run(values | {"fired_at": values["fired_at"] or timezone.now()})
        self.life = Life.of(self.run.calibration)
        self.result = self._result()
        self.early_findings = self._early_findings()
        self.rise_findings: Sequence[Finding] = ()
        self.rise = self.result.outcome.values if self.result else self._rise_alone()

    def _result(self) -> Shown | None:
        if self.gate:
            self.problems.insert(0, ("", self.gate))
        if self.problems or self.unreadable or self.rejection:
            return None
        run = copy(self.run)
        try:
            rules.prepare(run, self.life, self.form.run if run.pk else None)
            inputs, sample = firings.inputs_of(run), firings.sample_of(run)
            if self.trace and self.form.pasted_text:  # which is no stored file yet
                inputs["reading_notes"] = traces.as_input(self.trace.notes)
            outcome = rules.checked(firings.outcome(run.kind, inputs, sample))
            run.results, run.findings = outcome.values, [finding.as_json() for finding in outcome.findings]
            try:
                overlaps.check(run, self.form.run if run.pk else None)
            except Refused as overlap:
                self.overlap = overlap.message
            return Shown(run.kind, inputs | sample, Outcome(outcome.values, self._with_series(run)))
        except (Refusal, Refused) as error:
            name = self.form.field_for(error.field)
            label = _("Readings") if name == "upload" else self.form[name].label if name else ""
            if isinstance(error, Refusal) and error.code == "input.missing":
                self.missing = label
            else:
                self.problems.append((label, word(error) if isinstance(error, Refusal) else error.message))
        return None

    def _with_series(self, run: Run) -> list[Finding]:
        if run.kind != Run.Kind.BENZOIC or run.calibration.approved_at:
            return run.all_findings
        found = self._life_with(run).findings_of(run)
        return [finding for finding in found if finding.code != "bomb.overlaps_in_series"]

    def _life_with(self, run: Run) -> Life:
        """As if the run, which is a copy, were saved."""
        run.pk, run.entered_at = run.pk or 0, self.form.run.entered_at if self.form.run.pk else timezone.now()
        return Life(run.calibration, [*(other for other in self.life.runs if other.pk != run.pk), run])

    def _early_findings(self) -> list[Finding]:
        """Until there is a result: what can be told already, while it can still be put right before firing."""
        if self.result or self.rejection:
            return []
        entry, taken = Inputs(self.run.entry), {} if isinstance(self.basis, Refused) else self.basis
        try:
            found = slips.of_typed(entry, self.run.kind) + condition_findings(entry, taken.get("calibration"))
        except Refusal as refusal:
            name = self.form.field_for(refusal.field)
            problem = (self.form[name].label if name else "", word(refusal))
            self.problems += [problem] * (problem not in self.problems)
            return []
        if self.run.kind == Run.Kind.FUEL and samples.needs_tape(sample := Inputs(firings.sample_of(self.run))):
            is_weighed = any(name in self.run.entry for name in ("sample_g", "filled_cup_g"))
            if is_weighed and not any(name in self.run.entry for name in ("tape_g", "taped_cup_g")):
                found += samples.untaped_findings(sample)
            found += [deviation("bomb.isooctane_check_failed")] * bool(taken.get("isooctane_check_failed"))
        return found

    @cached_property
    def basis(self) -> Json | Refused:
        stored = self.form.run
        try:
            return (
                stored.basis if stored.pk and stored.fired_at == self.run.fired_at else basis.take(self.run, self.life)
            )
        except Refused as refused:
            return refused

    @property
    def gate(self) -> str:
        return self.basis.message if isinstance(self.basis, Refused) else ""

    @cached_property
    def rejection(self) -> Refusal | None:
        return self.do_not_fire or conditions.rejection(None, soot="soot" in self.run.entry)

    @cached_property
    def do_not_fire(self) -> Refusal | None:
        try:
            return read_rejection(Inputs({name: self.run.entry.get(name) for name in quantities.OXYGEN}))
        except Refusal:
            return None

    @cached_property
    def check_overdue(self) -> bool:
        """Told before the firing, while a check can still come first."""
        return not self.result and not isinstance(self.basis, Refused) and bool(self.basis.get("check_overdue"))

    @cached_property
    def would_suspend(self) -> bool:
        if self.result is None or self.run.kind != Run.Kind.BENZOIC or self.life.now.status is not Status.VALID:
            return False
        run = copy(self.run)
        run.results = self.result.outcome.values
        return self._life_with(run).now.status is Status.SUSPENDED

    @cached_property
    def suggestion(self) -> Json | None:
        """How much to burn for the calibration's own rise."""
        if self.run.kind == Run.Kind.BENZOIC or isinstance(self.basis, Refused):
            return None
        if self.run.kind == Run.Kind.TAPE:
            return {"mass": "1.2"}
        expected_mj_kg, density_g_cm3 = self._expected()
        given = self.basis["energy_equivalent_j_c"], expected_mj_kg, 1, self.basis["calibration"]["rise_c"]
        mass_g = fuel.suggested_volume_cm3(*given)
        return {
            "mass": report(mass_g, "0.01"),
            "volume": density_g_cm3 and report(mass_g / density_g_cm3, "0.01"),
            "expected": report(expected_mj_kg, "0.1"),
        }

    def _expected(self) -> tuple[float, float | None]:
        if self.run.test is None:
            return (float(self.run.lot.certified_j_g) / 1000 if self.run.lot else _TYPICAL_MJ_KG), _ISOOCTANE_G_CM3
        known = Test.objects.filter(item=self.run.test.item_id, state__in=Test.LIVE).order_by("method_key")
        heats = (results.get("gross_mj_kg") for results in known.values_list("results", flat=True))
        density = self.run.test.item.specific.stated().get("density")
        at_15 = density.in_unit(density.kind.unit("g_cm3")) if density else None
        density_g_cm3 = at_15.value if at_15 else self.form.cleaned_data.get("density_g_cm3")
        return next(filter(None, heats), _TYPICAL_MJ_KG), float(density_g_cm3) if density_g_cm3 else None

    @cached_property
    def _rise_inputs(self) -> Json:
        return {"mode": self.form.mode, **self.run.entry, "trace": self.run.readings or None}

    def _rise_alone(self) -> Json:
        try:
            outcome = calculators.TEMPERATURE_RISE.compute(Inputs(self._rise_inputs))
        except Refusal as refusal:
            if self.run.readings and not self.problems:
                self.problems.append((_("Readings"), word(refusal)))
            return {}
        self.rise_findings = outcome.findings
        return outcome.values

    @property
    def trace_findings(self) -> list[Finding]:
        """Under the chart, until the result lists them."""
        return [] if self.result or self.trace is None else [*self.trace.notes, *self.rise_findings]

    @property
    def rise_figures(self) -> list[Figure]:
        return [rise_figure(self.rise)] if self.rise else []

    @cached_property
    def charts(self) -> list[Json]:
        return drawings.with_close_ups(self._rise_inputs, self.rise, handles=True)

    @property
    def question(self) -> Question | None:
        return self.unreadable if isinstance(self.unreadable, Question) else None

    @property
    def offered(self) -> list[tuple[str, str, Json | None]]:
        """The question's answers, each with its label, and with its chart where it is one of runs or channels."""
        question = self.question
        readings = question.readings if isinstance(question, traces.WhichReadings) else {}
        return [
            (answer, label, drawings.sketch(readings[answer], label) if answer in readings else None)
            for answer, label in (question.choices if question else ())
        ]

    @cached_property
    def understood(self) -> list[Json]:
        """How the table was read, as choices that the analyst may change."""
        if self.trace is None:
            return []
        trace, answers = self.trace, self.form.answers
        columns = {column.letter: column.label for column in trace.table.columns}
        units = traces.TIME_UNITS | ({trace.time_unit_s: f"{trace.time_unit_s} s"} if trace.time_unit_s else {})
        choices = (
            ("run", _("Run"), {number: f"{number} · {name}" for number, name in trace.runs.items()}, trace.run),
            ("time_column", _("Time column"), columns, trace.time_column and trace.time_column.letter),
            ("time_unit_s", _("Unit of time"), units | traces.TIME_UNITS, trace.time_unit_s),
            ("temperature_column", _("Temperature column"), columns, trace.temperature_column.letter),
            ("temperature_unit", _("Unit of temperature"), traces.SCALES, trace.temperature_unit),
        )
        # What was only found is sent back blank, so that changing one choice lets the others be found again.
        return [
            {
                "name": uploads.ANSWER_PREFIX + name,
                "label": label,
                "options": [
                    (value if value != chosen or name in answers else "", text, value == chosen)
                    for value, text in options.items()
                ],
            }
            for name, label, options, chosen in choices
            if chosen
        ]

    @property
    def hidden_answers(self) -> list[tuple[str, str]]:
        shown = {choice["name"] for choice in self.understood}
        shown.add(uploads.ANSWER_PREFIX + (self.question.field if self.question else ""))
        named = ((uploads.ANSWER_PREFIX + name, answer) for name, answer in self.form.answers.items())
        return [(name, answer) for name, answer in named if name not in shown]

    @property
    def first_rows(self) -> list[list[str]]:
        return [[cell[:30] for cell in row[:12]] for row in self.trace.table.rows(_PREVIEW_ROWS)] if self.trace else []

    @property
    def duration_min(self) -> str:
        readings = self.run.readings
        return plain(abs(readings[-1][0] - readings[0][0]), 3) if readings else ""

    @cached_property
    def parr(self) -> ParrRun | None:
        file = self.form.kept_file
        return (
            uploads.parr_of(file)
            if file and not self.unreadable and self.form.mode == Calorimeter.Mode.AUTOMATIC
            else None
        )

    @cached_property
    def twin(self) -> Run | None:
        """Another run from the same file, which is most likely a slip."""
        if self.run.identity:
            return rules.imported_as(self.run)
        if self.form.kept_file is None:
            return None
        same = Run.objects.filter(file__sha256=self.form.kept_file.sha256).exclude(pk=self.run.pk)
        # One file may hold several runs or channels.
        parts = ("run", "temperature_column")
        own = [self.form.answers.get(name) for name in parts]
        others = same.exclude(test__state=Test.State.WITHDRAWN).accepted().for_lists()
        return next((other for other in others if [other.answers.get(name) for name in parts] == own), None)

    @property
    def parr_is_another_kind(self) -> bool:
        standardisation = self.parr.standardisation if self.parr else None
        return standardisation not in (None, self.run.kind == Run.Kind.BENZOIC)
