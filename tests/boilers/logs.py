"""Logs for the tests, and `calculate` run on them."""

import io
import json
from contextlib import suppress
from pathlib import Path

import pytest
from django.core.management import call_command

FILES = Path(__file__).parent / "files"
SETUP = json.loads((FILES / "setup.json").read_text())
TIMES = [f"10:{tens}0" for tens in range(6)]
FLUE = [181.0, 182.0, 181.5, 182.5, 181.0, 182.0]
AIR = [24.0, 24.2, 24.1, 24.3, 24.2, 24.2]
O2 = [3.4, 3.5, 3.4, 3.6, 3.5, 3.6]
GAS = [300, 302, 301, 299, 300, 298]
ANALYSER = {"Time": TIMES, "Flue temp (°C)": FLUE, "Air temp (°C)": AIR, "O2 (%)": O2}
CONTROL = ANALYSER | {"Gas flow (Nm3/h)": GAS}


def log(columns, separator=";"):
    """A column is a list, or one value for every row."""
    length = max(len(cells) for cells in columns.values() if isinstance(cells, list))
    filled = [cells if isinstance(cells, list) else [cells] * length for cells in columns.values()]
    return "\n".join(separator.join(map(str, row)) for row in [columns, *zip(*filled, strict=True)])


def calculate(folder, *logs, options="", setup=SETUP, method="boiler-efficiency"):
    """Each log is a file's name among `FILES` up to its first dash, its columns, or its text or bytes."""
    (folder / "setup.json").write_text(json.dumps(setup))
    arguments = options.split() if isinstance(options, str) else list(options)
    for number, given in enumerate(logs, start=1):
        content = log(given) if isinstance(given, dict) else given
        if isinstance(content, str) and "\n" not in content:
            (path,) = FILES.glob(f"{content}-*")
        else:
            path = folder / f"{number}.csv"
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        arguments += ["--readings", str(path)]
    output = io.StringIO()
    with suppress(SystemExit):
        call_command("calculate", method, str(folder / "setup.json"), *arguments, stdout=output)
    return json.loads(output.getvalue())


def figures(result):
    assert "error" not in result, result["error"]["message"]
    return (
        result["reported"]["net"]["efficiency_pct"],
        result["gross"]["efficiency_pct"],
        round(result["output_kw"], -1),
    )


def said(result, level=None):
    return " ".join(one["message"] for one in result["findings"] if level in (None, one["level"]))


BASE = ("92.0", pytest.approx(82.2, abs=0.1), 2760)
