"""What stands beside a value, or round a table, and changes its meaning."""

import pytest

from fuels.sheets import guess, read_rows, read_sheet
from lab.reading.tables import Question
from tests.fuels.sheets.test_layouts import HEADER, PLAIN, PLAIN_ROWS, heats, inputs, said

REST, VALUES = "Sulfur (%);Water (%);Ash (%)", "0.05;0.05;0.01"


def wide(names, cells, above="", below=""):
    return f"{above}Sample;{names};{REST}\nT-1;{cells};{VALUES}\n{below}"


def long(density, names="Unit", rest=""):
    others = (f"T-1;{name};{value};%{rest}\n" for name, value in (("Sulfur", 0.05), ("Water", 0.05), ("Ash", 0.01)))
    return f"Sample;Test;Result;{names}\n{density}\n{''.join(others)}"


@pytest.mark.parametrize(
    ("text", "temperature"),
    [
        *((wide("Density", f"834.1{at}"), "31") for at in (" @ 31 °C", "@31", " a 31ºC", " (31 °C)", "/31°C")),
        (wide("دانسیته", "۸۳۴/۱ در ۳۱/۴ درجه"), "31.4"),
        (wide("Density", "834.1 @ -5 °C"), "-5"),
        (wide("Observed density", "834.1 kg/m3 at 31 °C"), "31"),
        (wide("Density", "834.1 @ 15 °C"), None),
        *((wide(f"Density;{name}", "834.1;31"), "31") for name in ("T", "°C", "@ °C", "Tª", "T° obs.")),
        (wide("Density;Unit;T", "834.1;kg/m3;31"), "31"),
        (wide("Density;Remarks", "834.1;density at 31 °C"), "31"),
        (wide("Density", "834.1*", below="* read at 31 °C\n"), "31"),
        (wide("دانسیته در ۱۵/۶ درجه", "834.1"), "15.6"),
        (wide("Corrected density;Reference temperature (°C)", "834.1;20"), "20"),
        (wide("Observed density", "834.1", above="Room temperature:;31 °C\n\n"), "31"),
        (wide("Density", "834.1", above="Room temperature:;31 °C\n\n"), None),
        (wide("Density", "834.1", above="Densities measured at 31 °C and corrected to 15 °C\n"), None),
        *((wide("Density", "834.1", above=f";{title}\n"), None) for title in ("Week 20", "[Week 12]", "March 25")),
        (wide("Density, tank 20 (kg/m3)", "834.1"), None),
        (wide("Density;Unit", "834.1;kg/m3 @ 20 °C"), "20"),
        (wide("Density;Remarks", "834.1;density corrected from 31 °C"), None),
        (wide("Density", "834.1", below="All densities were measured at 31 °C\n"), "31"),
        (wide("Corrected density", "834.1", below="All densities were measured at 31 °C\n"), None),
        (wide("Density", "834.1", below="Ash: furnace temperature 775 °C\n"), None),
        (wide("Density;Temp", "834.1;31", below="Under the contract, density is reported at 15 °C\n"), None),
        (wide("Corrected density", "834.1", below="Density measured and then corrected to 20 °C\n"), "20"),
        (wide("Density DMA 35 (kg/m3)", "834.1"), None),
        (f"Sample;Density;{REST}\n;at 20 °C;;;\nT-1;834.1;{VALUES}\n", "20"),
        (f"Sample;Density;{REST}\nReference temperature;20 °C;;;\nT-1;834.1;{VALUES}\n", "20"),
        (f"Sample;Density;{REST};Room temp (°C)\nT-1;834.1;{VALUES};24\n", None),
        (long("T-1;Density;834.1;kg/m3 @ 20°C"), "20"),
        (long("T-1;Density;834.1;kg/m3;20 °C", "Unit;Condition", ";"), "20"),
        (long("T-1;Viscosity;3.1;cSt;40\nT-1;Density;834.1;kg/m3;31", "Unit;Test temp", ";"), "31"),
        (long("T-1;Density at 15 °C;834.1;kg/m3;31", "Unit;Test temp", ";"), None),
    ],
)
def test_a_densitys_temperature_counts_wherever_it_stands(text, temperature):
    (entry,) = inputs(text)
    assert (entry["density_kg_m3"], entry.get("density_temperature_c")) == ("834.1", temperature)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (wide("Density;Viscosity (cSt);Temp (°C)", "845.3;3.1;40"), "sheet.whose_temperature"),
        (
            f"Sample;Density;Distillation;;{REST}\n;;Temp (°C);Vol (%)\nT-1;845.3;50;90;{VALUES}\n",
            "sheet.whose_temperature",
        ),
        (wide("Density", "841.8", above="Test temperature: 20 °C\n\n"), "sheet.stated_temperature"),
        (wide("Density", "845.3", below="Below, sulfur in mg/kg\nT-2;838.1;1.2;0.02;0.005\n"), "sheet.which_unit"),
        (wide("Density", "845.3", above="Density and viscosity at 40 °C\n\n"), "sheet.stated_temperature"),
        (
            f"Sample;Flash point;;Density;{REST}\n;Method;Temp (°C)\nT-1;A;56;845.3;{VALUES}\n",
            "sheet.whose_temperature",
        ),
        (wide("Densidad natural (kg/m3)", "834.1"), "sheet.which_temperature"),
        ("Muestra;Densidad;Azufre (%);Cenizas (%);Humedad (%)\nT-1;845.3;0.05;0.01;45\n", "sheet.no_column"),
    ],
)
def test_what_may_belong_to_something_else_is_asked_about(text, code):
    with pytest.raises(Question) as asked:
        inputs(text)
    assert asked.value.code == code


def test_a_marked_value_is_read_by_its_footnote():
    text = HEADER + "T-1,845.3,{},0.05,0.01\nT-2,838.1,0.12,0.02,0.005\n\n{}\n"
    assert heats(text.format("0.05*", "* subcontracted")) == PLAIN[:2]
    assert "subcontracted" in said(text.format("0.05*", "* subcontracted"))
    assert inputs(text.format("4.2*", "* mg/kg"))[0]["sulfur_mg_kg"] == "4.2"
    for cell, footnote in (("0.05*", "* below the detection limit"), ("0.05 (2)", "")):
        assert heats(text.format(cell, footnote))[0] == "table.input.not_a_number"


@pytest.mark.parametrize(("cell", "value"), [("0.8*", "0.8"), ("less than 0.8", "<0.8"), ("0.8 ± 0.1", "0.8")])
def test_a_result_keeps_the_unit_of_its_row_however_it_is_written(cell, value):
    text = long("T-1;Density;845.3;kg/m3").replace("Sulfur;0.05;%", f"Sulfur;{cell};mg/kg")
    assert inputs(text)[0]["sulfur_mg_kg"] == value


def test_one_samples_report_takes_its_particulars_from_above():
    table = read_sheet(
        "Informe;;Código:;F-12\nCliente:;Puerto;Muestra: T-1\nFecha:;2026-03-20;Fecha de muestreo:;2026-03-13\n"
        "N°;Ensayo;Resultado;Cumple\n1;Densidad;845,3;Sí\n2;Azufre;0,05;No\n"
    )
    (row,) = read_rows(table, guess(table)[0])
    assert {key: str(value) for key, value in row.values.items()} == {
        "client": "Puerto",
        "sample": "T-1",
        "sampled_on": "2026-03-13",
        "density_kg_m3": "845.3",
        "sulfur_pct": "0.05",
    }


@pytest.mark.parametrize(
    "label", ["EN 590", "Typical", "Máx. permitido", "استاندارد", "Uncertainty", "میانگین وزنی", "No. of samples", ""]
)
def test_a_row_of_limits_or_statistics_is_no_sample(label):
    assert heats(f"{HEADER}{label},860,0.5,0.05,0.01\n{PLAIN_ROWS}") == PLAIN[:2]


def test_samples_named_like_standards_or_not_at_all_are_kept():
    assert heats(HEADER + PLAIN_ROWS.replace("T-", "EN 10")) == PLAIN[:2]
    assert len(inputs(f"{HEADER},840.0,0.5,0.05,0.01\n{PLAIN_ROWS}")) == 3


@pytest.mark.parametrize("other", ["Water & Sediment (% v/v)", "Free water (%)", "Humedad (%)", "Water, supplier (%)"])
def test_the_labs_own_water_goes_before_its_likenesses(other):
    assert heats(wide(f"Density;{other}", "845.3;0.4")) == PLAIN[:1]


@pytest.mark.parametrize(
    "rows",
    [
        "T-1,845.3,0.05,0.05,0.01\nT-1 (dup),845.5,0.05,0.05,0.01\n",
        "T-1,845.3,0.05,0.05,0.01\n,845.5,0.05,0.05,0.01\nT-2,838.1,0.12,0.02,0.005\n,838.3,0.12,0.02,0.005\n",
    ],
)
def test_a_second_determination_is_known_by_its_name_or_its_lack_of_one(rows):
    assert inputs(HEADER + rows)[0]["duplicate"]["density_kg_m3"] == "845.5"


def test_a_blank_cell_of_copied_text_keeps_its_place():
    rows = "".join(f"{n}\tT-{n}\t4,2\t0,002\t100\t0,8241 a 31,0 °C\n" for n in range(1, 5))
    head = "N°\tMuestra\tContenido de azufre\tCenizas\tAgua\tDensidad\n\tUnidad\tppm\t%\tmg/kg\tg/cm3\n"
    assert inputs(f"{head}{rows}5\t\t\t\t\t\n6\t\t\t\t\t\n")[0]["sulfur_mg_kg"] == "4.2"


@pytest.mark.parametrize(
    "text",
    [
        "Sample;Nitrogen;Unit;Sulfur;Unit;Water;Unit;Ash;Density\nT-1;12;ppm;0.8;ppm;0.05;%;0.01;845.3\n",
        "Sample;Unit;Sulfur;Unit;Water;Ash;Density\nT-1;ppm;0.8;%;0.05;0.01;845.3\n",
        "No;Unit;Sulfur;Unit;Water;Ash;Density\n1;ppm;0.8;%;0.05;0.01;845.3\n",
        "No;Unit;Density;Unit;Sulfur;Unit;Water;Ash\n1;kg/m3;845.3;ppm;0.8;%;0.05;0.01\n",
    ],
)
def test_columns_of_units_belong_to_the_numbers_that_they_fit(text):
    assert inputs(text)[0].items() >= {"sulfur_mg_kg": "0.8", "water_pct": "0.05"}.items()
