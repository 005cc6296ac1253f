"""A batch of certificates on a machine with cores to spare."""

from tests.operations.test_faults import RENDERING, approve_all
from tests.operations.web import wait_for

_MORE = """
import django; django.setup()
from lab.models import Client, User
from tests import steps
analyst = User.objects.get(username="analyst")
for _ in range(7):
    steps.submitted(analyst, steps.new_sample(analyst, Client.objects.get()))
"""


def test_a_batch_continues_on_another_core_while_one_certificate_is_held_up(site):
    site.python("-c", _MORE)
    site.serve("--no-worker")
    approve_all(site)
    site.set_trap(RENDERING)
    site.start("worker")
    site.trapped_pid()
    wait_for(lambda: len(site.pdfs()) == 10, "the other worker")
    site.release_trap()
    site.wait_until_idle()
    assert "Certificates checked: 11." in site.run("verify")
