from fuels.forms.properties import SampleEntryForm
from lab.methods import METHODS
from tests.steps import new_sample


def test_a_method_that_takes_only_properties_needs_no_form_of_its_own(monkeypatch, analyst, customer, as_user):
    method = METHODS["heat-estimate"]
    monkeypatch.setattr(method, "entry_form", SampleEntryForm)
    page = as_user(analyst).get(method.entry_url(new_sample(analyst, customer).tests.get())).text
    assert [name for name in ("density", "sulfur", "water", "ash") if f'name="{name}"' not in page] == []
