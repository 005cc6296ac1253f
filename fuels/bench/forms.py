"""Pages of many lines, which are saved together or not at all."""

from collections.abc import Sequence
from itertools import groupby

from django.utils.translation import gettext_lazy as _

from fuels.bench import drafts
from fuels.bench.lines import Line, Posted, PropertyLine, Row, TestLine, prefix_of
from fuels.habits import Habits
from fuels.kinds import KINDS
from fuels.methods import properties_taken
from fuels.models import Sample
from fuels.services.batch import Entered, RowRefused, enter_samples
from lab.errors import Refused
from lab.forms.base import LabForm
from lab.forms.entry import instrument_field
from lab.forms.fields import DayField
from lab.models import Test, User
from lab.services.entry import methods_with_instruments

NOT_SAVED = _("Nothing was saved. Correct the rows that are marked.")
_STALE = _("This was changed after you opened the page, and now holds: %(value)s. Check it and save again.")


class LinesForm(LabForm):
    tested_on = DayField(label=_("Date of test"), required=False, help_text=_("Blank means today."))

    lines: Sequence[Line] = ()

    def shows_seconds(self) -> bool:
        cells = (row.cells.get("second") for line in self.lines for row in line.rows)
        return any(cell and (cell.text or cell.is_faulty) for cell in cells)

    def _ask_instruments(self, *, is_one_test: bool) -> None:
        """Among many tests, only for those on which the lab has named an instrument before."""
        tests = {line.test.method_key: line.test for line in self.lines if line.test and line.is_here}
        keys = [key for key, test in tests.items() if test.method.records_instrument]
        for key in keys if is_one_test else methods_with_instruments(keys):
            field = instrument_field(key, None if is_one_test else tests[key].instrument_id)
            field.label = field.label if is_one_test else f"{field.label} · {tests[key].method.title}"
            self.fields[f"instrument-{key}"] = field

    def _tick(self) -> None:
        ticked = self.data.getlist("ticked") if self.is_bound else ()  # type: ignore[attr-defined]
        for line in self.lines:
            is_ticked = line.prefix in ticked if line.seen is not None else not self.is_bound and self._is_due(line)
            line.is_ticked = line.is_here and is_ticked

    def _is_due(self, line: Line) -> bool:
        return False

    def check(self, submit: bool) -> bool:
        """Whether it can be saved. A line that is at fault says why."""
        for line in self.lines:
            if line.is_open and line.seen not in (None, line.token) and (line.is_typed or (submit and line.is_ticked)):
                line.faults.append(_STALE % {"value": f"\u2066{line.reported_now or '—'}\u2069"})
        if self.is_valid() and any(line.faults for line in self.lines):
            self.add_error(None, NOT_SAVED)
        return self.is_valid()

    def save(self, user: User, submit: bool) -> tuple[int, int]:
        """Returns how many tests were submitted, and how many ticked ones stay open."""
        by_sample = [list(own) for _pk, own in groupby(self.lines, lambda line: line.sample.pk)]
        rows = [(own, row) for own in by_sample if (row := self._entered(own, submit))]
        try:
            done = enter_samples(user, [row for _own, row in rows])
        except RowRefused as refused:
            own = rows[refused.position][0]
            if len(own) > 1:
                raise Refused(refused.message, refused.field) from None
            own[0].faults.append(refused.message)
            raise Refused(NOT_SAVED) from None
        return len(done), sum(submit and line.is_ticked for line in self.lines) - len(done)

    def _entered(self, lines: Sequence[Line], submit: bool) -> Entered | None:
        tests = [line for line in lines if isinstance(line, TestLine)]
        entries = {line.test.method_key: line.data for line in tests if line.data is not None}
        stated = {name: value for line in lines if line.test is None for name, value in line.stated.items()}
        ticked = [line.test for line in tests if submit and line.is_ticked]
        if not (entries or stated or ticked):
            return None
        typed, sample = [line.test for line in tests if line.data is not None], lines[0].sample
        return Entered(
            sample,
            sample.version,
            typed,
            entries,
            ticked,
            stated=stated,
            tested_on=self.cleaned_data["tested_on"],
            instruments={key: named for key in entries if (named := self.cleaned_data.get(f"instrument-{key}"))},
        )


class SampleTestsForm(LinesForm):
    """All of one sample's tests, with the properties that those need and none of them gives."""

    def __init__(self, sample: Sample, tests: Sequence[Test], data: Posted, user: User) -> None:
        """`tests` are all that it ever had."""
        super().__init__(data)
        habits = Habits(user)
        every = (TestLine(test, data, habits) for test in tests)
        own = [line for line in every if line.test.state in Test.LIVE or line.is_typed]
        typed = [line for line in own if line.cells or not line.is_here]
        calculated = [line for line in own if line not in typed]
        self.lines = [*typed, *_property_lines(sample, own, data, habits), *calculated]
        self._ask_instruments(is_one_test=False)
        self._tick()
        drafts.work_out(sample, self.lines, has_all=True)

    def _is_due(self, line: Line) -> bool:
        """What a supervisor has sent back waits until something is typed in it, or it is ticked."""
        return not (line.test and line.test.reason)


class OneTestForm(LinesForm):
    """One catalogue test of many samples."""

    def __init__(self, tests: Sequence[Test], data: Posted, user: User) -> None:
        super().__init__(data)
        habits = Habits(user)
        every = (TestLine(test, data, habits, as_words=True) for test in tests)
        self.lines = [line for line in every if line.is_open or line.is_typed]
        self._ask_instruments(is_one_test=True)
        self._tick()
        for line in self.lines:
            drafts.work_out(line.sample, [line], has_all=False)

    def heads(self) -> list[Row]:
        return next(([row for row in line.rows if row.cells] for line in self.lines if line.is_open), [])


def _property_lines(sample: Sample, lines: Sequence[TestLine], data: Posted, habits: Habits) -> list[PropertyLine]:
    live = [line for line in lines if line.test.state in Test.LIVE]
    given = {quantity.key for line in live for quantity in line.test.method.gives}
    takers = {name: line.test for line in reversed(live) if line.is_here for name in properties_taken(line.test.method)}
    # One that was on the page stays there, so that what was typed in it is not lost.
    kinds = [
        kind
        for name, kind in KINDS.items()
        if (name in takers and name not in given) or f"{prefix_of(kind)}-{name}" in (data or ())
    ]
    groups = [list(own) for _key, own in groupby(kinds, lambda kind: kind.on_curve or kind.key)]
    return [
        PropertyLine(sample, own, data, habits, takers[own[0].key].designation if own[0].key in takers else "")
        for own in groups
    ]
