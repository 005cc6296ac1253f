"""`verify` on a lab that has every method."""

from datetime import date

from boilers.models import Boiler, BoilerTest
from boilers.services.boilers import save_boiler
from calorimetry.models import Run, TapeRoll
from calorimetry.services.equipment import withdraw_roll
from lab.methods import METHODS
from lab.models import Client, Instrument, Test, TestRequest
from lab.services import clients, instruments, items, requests
from labsite import demo
from labsite.operations.verifying import verify


def test_everyday_changes_are_no_fault_and_hidden_ones_are_found_in_every_method(db):
    lab = demo.build("https://lab.example.org")
    user, approved = lab.administrator, Test.objects.filter(state="approved")
    assert set(approved.values_list("method_key", flat=True)) >= set(METHODS.coded)

    boiler = Boiler.objects.filter(items__certificates__isnull=False).first()
    run = Run.objects.filter(test__in=approved, is_rejected=False, excluded_at=None).first()
    Boiler.objects.filter(pk=boiler.pk).update(site="Elsewhere")
    Run.objects.filter(pk=run.pk).update(entry=run.entry | {"sample_g": "0.5"})
    found = "\n".join(verify().faults)
    assert 'and is "Elsewhere"' in found and "bomb-heat: the records no longer give its inputs" in found
    boiler.save()
    run.save()

    with lab.lab.localised():
        for instrument in Instrument.objects.all():
            instruments.save_instrument(user, instrument, {"name": f"{instrument.name}*", "due_on": date(2099, 1, 1)})
        for boiler in Boiler.objects.all():
            save_boiler(user, boiler, {"site": "Moved", "maker": "", "rated_output_kw": boiler.rated_output_kw + 1})
        for item in BoilerTest.objects.all():
            items.change_item(user, item, {"witnesses": "The insurer"})
        for client in Client.objects.all():
            clients.save_client(user, client, {"name": f"{client.name}*"})
        for request in TestRequest.objects.all():
            requests.change_request(user, request, {"reference": "Corrected", "contact": None, "language": "es"})
        for roll in TapeRoll.objects.all():
            withdraw_roll(user, roll, "Damp")
    assert verify().faults == []
