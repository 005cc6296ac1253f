"""How higher packages follow what happens here. All are sent inside the transaction, so a receiver may refuse."""

from django.dispatch import Signal

# user: its first administrator
lab_set_up = Signal()
# sender: the model; record, user, changes
record_changed = Signal()
# record: an instrument whose entry or history was saved; user; before: its `Timeline` until then
instrument_changed = Signal()
# tests: as they were just stored
tests_stored = Signal()
# item, user: the item's last test was approved
item_approved = Signal()
# test, user, reason
test_withdrawn = Signal()
# test, user
test_cancelled = Signal()
# items: a query set of those whose certificates would now print something else
details_changed = Signal()
