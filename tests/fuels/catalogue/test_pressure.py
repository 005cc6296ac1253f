"""Barometric corrections. The expected values are worked from the two equations in docs/catalogue.md."""

import pytest

from fuels.catalogue.entry_form import CatalogueEntryForm
from standards.findings import Refusal


def saved_again(own, key):
    """As when its page is opened and saved untouched."""
    shown = CatalogueEntryForm(own.test(key))
    form = CatalogueEntryForm(own.test(key), {f.name: "" if f.value() is None else str(f.value()) for f in shown})
    assert form.is_valid(), form.errors
    own.enter(key, **form.entry_data())
    return own.shown(key)


def test_a_flash_point_is_corrected_once_and_says_so(bench):
    own = bench("flash-point")
    test = own.enter("flash-point", "54", barometric_kpa="88,1", duplicate={"value": "55"})
    assert own.shown("flash-point") == saved_again(own, "flash-point") == {"flash_point_c": "58.0"}  # 54.5 + 3.3
    assert "88.1 kPa" in " ".join(map(str, test.method.statements(test.inputs, test.results)))
    own.enter("flash-point", "54", barometric_kpa=77.3)
    assert own.shown("flash-point") == {"flash_point_c": "60.0"}
    assert own.codes("flash-point") == [("deviation", "calculated.outside_range")]


@pytest.mark.parametrize(
    ("key", "value", "pressure", "code"),
    [
        ("flash-point", "54", "881", "quantity.other_unit"),
        ("flash-point", "54", "0", "quantity.impossible"),
        ("flash-point", ">110", "88", "catalogue.bound_uncorrected"),
        ("distillation", None, "88", "catalogue.nothing_to_correct"),
        ("cloud-point", "-5", "88", "catalogue.unknown_field"),
    ],
)
def test_what_cannot_be_corrected_is_refused(bench, key, value, pressure, code):
    with pytest.raises(Refusal, match=code):
        bench(key).enter(key, value, barometric_kpa=pressure)


def test_the_sample_holds_the_corrected_curve(bench):
    own = bench("distillation", "cetane-index")
    readings = {"distillation_10": "227", "distillation_50": "277", "distillation_95": "347", "recovered_250": "30"}
    own.enter("distillation", **readings, duplicate={"distillation_50": "279"}, barometric_kpa="91.3")
    right = {"distillation_10_c": "231.5", "distillation_50_c": "283.0", "distillation_95_c": "352.6"}
    right["recovered_250_vol_pct"] = "30.0"
    assert own.shown("distillation") == saved_again(own, "distillation") == right
    assert own.test("cetane-index").inputs["distillation_10_c"] == "231.5"
    own.enter("cetane-index", t10_c="230.0")
    assert "barometric" not in own.test("distillation").inputs
    assert saved_again(own, "distillation") == right | {"distillation_10_c": "230.0"}
