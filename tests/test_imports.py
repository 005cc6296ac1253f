"""The shape of the imports, those inside functions and those for annotations too."""

from graphlib import TopologicalSorter
from importlib import import_module

import grimp
import pytest

PACKAGES = ("standards", "lab", "certificates", "fuels", "calorimetry", "boilers", "quality", "labsite")
ONLY_FOR_RELEASES = {
    *("fuels.released", "fuels.sheets.headers", "fuels.services.worksheet"),
    *("calorimetry.released", "calorimetry.reading.columns"),
    *("boilers.released", "boilers.forms.released", "boilers.logs.headers", "boilers.logs.units"),
    *("boilers.logs.window", "labsite.operations.verifying.past"),
}


@pytest.fixture(scope="module")
def imports():
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    return {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}


def test_no_modules_import_one_another_in_a_circle(imports):
    order = list(TopologicalSorter(imports).static_order())  # a CycleError names the circle
    assert order.index("lab.methods") < order.index("lab.models.tests") < order.index("lab.services.entry")


def test_the_product_uses_nothing_that_is_kept_for_a_release(imports):
    assert set(imports) >= ONLY_FOR_RELEASES
    assert [name for name, used in imports.items() if used & ONLY_FOR_RELEASES and name not in ONLY_FOR_RELEASES] == []


def test_a_name_that_moved_is_still_where_it_was():
    from boilers.calculators.water_side import water_side

    assert water_side is import_module("boilers.released").water_side
    assert not hasattr(import_module("boilers.calculators.water_side"), "over_time")
