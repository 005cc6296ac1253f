from datetime import UTC, datetime
from decimal import Decimal

import pytest

from calorimetry.reading.parr import is_run_file, read_parr
from calorimetry.reading.traces import read_trace
from standards.findings import Refusal

ROW = "D-7,03/04/26 09:15:40,1,1,2,2,,1,2400,0.652,0,0.0150,1,8.4,1,0,1,0,0,0,1,30,24.75,2.985,10950,,,,0,0,0,0,0,1,,B1"


def test_a_run_file_is_read_in_our_units():
    run = read_parr(ROW.encode(), "D-7.det.finl.csv", UTC)
    assert (run.sample_id, run.fired_at) == ("D-7", datetime(2026, 3, 4, 9, 15, 40, tzinfo=UTC))
    assert (run.sample_g, run.rise_c, run.final_c) == (Decimal("0.652"), Decimal("2.985"), Decimal("27.735"))
    assert (run.energy_equivalent_j_c, run.gross_mj_kg) == (Decimal("10048.32"), Decimal("45.84546"))
    assert (run.fuse, run.acid, run.standardisation, run.notes) == (Decimal("0.0150"), Decimal("8.4"), False, [])


def test_the_name_tells_the_kind():
    run = read_parr(ROW.encode(), "D-7.std.plim.csv", UTC)
    assert (run.standardisation, [note.code for note in run.notes]) == (True, ["parr.preliminary"])
    assert read_parr(ROW.encode(), "std.csv", UTC).standardisation is None


@pytest.mark.parametrize(
    "saved",
    [
        ROW.replace(",", ";").replace(".", ",").encode("utf-16"),
        ("SampleID,Timestamp" + ",Name" * 34 + "\r\n" + ROW + "\r\n\r\n").encode("utf-8-sig"),
        ROW.replace("03/04/26 09:15:40", "3/4/2026 9:15").encode(),
        f"Fuel laboratory\nExported,03/05/26 10:00\n\nBomb calorimeter runs of March\n{ROW}\n".encode(),
        ("Laboratorio; sede norte\nTurno; B\nEquipo; 6200\nHoja; 1\n" + ROW).encode(),
        ROW.replace(",", ", ").encode(),
    ],
    ids=["semicolons", "header", "spreadsheet date", "titles", "titles with another delimiter", "spaces"],
)
def test_a_copy_saved_again_is_the_same_run(saved):
    run, original = read_parr(saved, "copy.csv", UTC), read_parr(ROW.encode(), "D-7.det.finl.csv", UTC)
    assert (run.identity, run.rise_c) == (original.identity, original.rise_c)
    assert is_run_file(saved)


@pytest.mark.parametrize("name", ['"Tank 4, top"', "Tank 4; top"])
def test_a_sample_id_may_hold_a_delimiter(name):
    content = ROW.replace("D-7", name).encode()
    assert is_run_file(content)
    assert read_parr(content, "", UTC).sample_id == name.strip('"')


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("0,25.1\n1,25.2", "parr.not_a_run"),
        (f"{ROW}\n{ROW}", "parr.several_runs"),
        (ROW.replace("2.985", "x"), "table.input.not_a_number"),
    ],
)
def test_other_files_are_refused(text, code):
    with pytest.raises(Refusal, match=code):
        read_parr(text.encode(), "run.csv", UTC)


def test_of_several_runs_in_one_file_the_chosen_one_is_read():
    both = f"{ROW}\n{ROW.replace('D-7', 'D-8').replace('2.985', '3.011')}".encode()
    assert read_parr(both, "runs.csv", UTC, run="2").rise_c == Decimal("3.011")


def test_a_run_file_is_no_trace():
    with pytest.raises(Refusal, match="parr_file"):
        read_trace(f"Runs of March\n{ROW}".encode())
