"""Seeded property tests: any input gives a value or a worded refusal, never a traceback or a hang."""

import copy
import json
import random
import signal
from contextlib import contextmanager
from datetime import date
from functools import partial
from io import BytesIO
from zipfile import ZipFile
from zoneinfo import ZoneInfo

import jdatetime
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from lab import cases
from lab.calculators import CALCULATORS
from lab.management.commands.calculate import answer
from lab.reading.dates import parse_date, parse_moment, parse_time
from lab.reading.numbers import parse_measured, parse_number
from lab.reading.tables import Options, read_table
from lab.wording import word
from standards.findings import Refusal
from tests.lab.reading.tables.files import xlsx
from tests.operations.sites import Site

CPU_LIMIT_S = 10
TEHRAN = ZoneInfo("Asia/Tehran")
PERSIAN = str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹٫")
PIECES = [
    *"0123456789.,٫٬/-−+eE<%:_ ۰۵۹٤²½\u200f\u00a0\0",
    "nan",
    "inf",
    "1405",
    "2026",
    "0001",
    "9999",
    "PM",
    "T",
    "Z",
]
ANY_TEXT = st.lists(st.integers(0, 0xD7FF).map(chr), max_size=12).map("".join)
TYPED = st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | ANY_TEXT
CELLS = TYPED | st.sampled_from(
    ["845.3", "1,200", "12:30", "23:59:60", "1405/12/30", "01/02/2026", "9999-12-31 23:59", "0001-01-01 00:00", '"', ""]
)
EXTREMES = [0, -1, 1, 21, 100, -273.15, 1e-12, 1e-300, 1e6, 1e14, -1e14, 1e308, 10**400, float("nan"), float("inf")]
MISFITS = [None, True, "", "x", "<1", "\0", "\ud800", [], [0], [[]], [None], {}, {"x": 1}, [{}]]
SAMPLE_ROWS = [["density", "sulfur", "water", "ash"], [845.3, 0.05, 0.05, 0.01], [991.0, 2.5, 0.3, 0.05]]
TRACE_ROWS = [
    ["time (min)", "temperature"],
    *([t / 2, round(25 + 3 * (1 - 0.5 ** max(t - 10, 0)), 4)] for t in range(40)),
]


def seeded(examples):
    return settings(
        max_examples=examples, derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
    )


@contextmanager
def value_or_refusal():
    """Timed by the processor, so that a busy machine is no hang."""
    previous = signal.signal(signal.SIGVTALRM, lambda *_args: pytest.fail("It hangs."))
    signal.setitimer(signal.ITIMER_VIRTUAL, CPU_LIMIT_S)
    try:
        yield
    except Refusal as refusal:
        assert word(refusal).strip()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def calculate(name, content):
    """As the command does, up to the JSON that it prints."""
    try:
        _calculate(name, content)
    except BaseException as error:
        error.add_note(f"calculate {name} on {content[:3000]!r}")
        raise


def _calculate(name, content):
    with value_or_refusal():
        json.dumps(answer(CALCULATORS[name], content, Options()), allow_nan=False)


@seeded(1000)
@given(TYPED)
def test_any_typed_number_date_or_time(text):
    with value_or_refusal():
        assert parse_number(text).is_finite()
    for parse in (parse_measured, parse_date, parse_time, lambda text: parse_moment(text, TEHRAN).timestamp()):
        with value_or_refusal():
            parse(text)


@pytest.mark.parametrize("piece", ["9", "1,", "1.", " ", "1 ", "-", "1/", "1:", "\u200f"])
def test_a_very_long_entry_is_no_hang(piece):
    for parse in (parse_number, parse_measured, parse_date, parse_time, lambda text: parse_moment(text, TEHRAN)):
        with value_or_refusal():
            parse(piece * 100_000 + "x")
            pytest.fail("It was read as a value.")


@seeded(300)
@given(st.decimals(-(10**6), 10**6, places=4))
def test_a_number_reads_back_the_same_in_each_script(number):
    text = f"{number:f}"
    for typed in (text, text.replace(".", ","), text.translate(PERSIAN).replace("-", "−")):
        assert parse_number(typed) == number


@seeded(300)
@given(st.dates(date(1990, 1, 1), date(2070, 1, 1)))
def test_a_day_reads_back_the_same_in_each_calendar(day):
    jalali = jdatetime.date.fromgregorian(date=day).strftime("%Y/%m/%d")
    assert parse_date(day.isoformat()) == parse_date(jalali) == parse_date(jalali.translate(PERSIAN)) == day


def read_every_way(source):
    with value_or_refusal():
        for column in read_table(source).columns[:4]:
            readings = (column.numbers, column.measured, column.dates, column.seconds, partial(column.moments, TEHRAN))
            for read in readings:
                with value_or_refusal():
                    read().required()


@seeded(300)
@given(
    st.lists(st.lists(CELLS, min_size=1, max_size=4), max_size=6),
    st.sampled_from(",;\t |"),
    st.sampled_from(["utf-8", "utf-16", "cp1256", "cp1252"]),
    st.sampled_from([[], SAMPLE_ROWS, TRACE_ROWS]),
)
def test_any_table(rows, delimiter, encoding, start):
    content = "\n".join(delimiter.join(map(str, row)) for row in start + rows).encode(encoding, "replace")
    read_every_way(content)
    for name in ("heat-estimate", "temperature-rise"):
        calculate(name, content)


@seeded(300)
@given(st.sampled_from([b"", b"{", b"[", b"PK\3\4", b"\xff\xfe", b"\xef\xbb\xbf"]), st.binary(max_size=60))
def test_any_bytes(start, rest):
    read_every_way(start + rest)
    calculate("heat-estimate", start + rest)


@pytest.mark.parametrize(
    "content",
    [b"[" * 100_000, b'{"a":' * 50_000, b"[1e999999999]", b"[" + b"9" * 10_000 + b"]", b'{"\\ud800": 1}', b"," * 10**6],
    ids=range(6),
)
def test_absurd_files(content):
    for name in CALCULATORS:
        calculate(name, content)


def test_the_command_can_print_whatever_it_quotes(tmp_path):
    output = Site(tmp_path).run("calculate", "heat-estimate", "-", stdin='{"density_kg_m3": "\\ud800"}', status=1)
    assert "\ud800" in json.loads(output)["error"]["message"]


def test_any_damage_to_a_workbook():
    dice, sound = random.Random(17025), xlsx(SAMPLE_ROWS)

    def damaged(content):
        at = dice.randrange(len(content))
        return content[:at] + dice.choice([b"", b"9" * 9, b"<", dice.randbytes(3)]) + content[at + dice.randrange(4) :]

    with ZipFile(BytesIO(sound)) as workbook:
        parts = {name: workbook.read(name) for name in workbook.namelist()}
    for _ in range(300):
        chosen, repacked = dice.choice([name for name in parts if "sheet" in name or "book" in name]), BytesIO()
        with ZipFile(repacked, "w") as workbook:
            for name, part in parts.items():
                workbook.writestr(name, damaged(part) if name == chosen else part)
        for content in (damaged(sound), repacked.getvalue()):
            read_every_way(content)


def places(value, path=()):
    """The path of each value inside, and of the ends of a long list."""
    names = list(value) if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else []
    for name in [names[0], names[-1]] if isinstance(value, list) and len(names) > 2 else names:
        yield (*path, name)
        yield from places(value[name], (*path, name))


def changed(data, path, change):
    data = inner = copy.deepcopy(data)
    for name in path[:-1]:
        inner = inner[name]
    inner[path[-1]] = change(inner[path[-1]])
    return data


@pytest.mark.parametrize("name", CALCULATORS)
def test_any_one_value_in_a_worked_case(name):
    tried = set()
    for case in cases.load(name):
        for path in set(places(case["input"])) - tried:
            tried.add(path)
            for value in EXTREMES + MISFITS:
                calculate(name, json.dumps(changed(case["input"], path, lambda _old, new=value: new)).encode())


@pytest.mark.parametrize("name", CALCULATORS)
def test_any_several_numbers_in_a_worked_case(name):
    dice, worked = random.Random(name), cases.load(name)

    def moved(value):
        is_number = isinstance(value, int | float)
        return dice.choice([0, 100, -value, value * 10 ** dice.uniform(-3, 3), value * 1.3]) if is_number else value

    for _ in range(400):
        data = dice.choice(worked)["input"]
        for path in dice.choices(list(places(data)), k=dice.randint(2, 5)):
            data = changed(data, path, moved)
        calculate(name, json.dumps(data).encode())
