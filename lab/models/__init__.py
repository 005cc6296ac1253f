from lab.models.access import Authenticator, Lockout
from lab.models.attachments import Attachment
from lab.models.clients import Client, Contact
from lab.models.figures import FigureRow
from lab.models.files import StoredFile
from lab.models.history import Event
from lab.models.instruments import Instrument, InstrumentCalibration, OutOfService
from lab.models.jobs import Job
from lab.models.laboratory import Lab
from lab.models.layouts import ColumnAnswers
from lab.models.numbers import Counter, Series
from lab.models.own_fields import OwnField
from lab.models.people import Role, User
from lab.models.requests import Item, TestRequest
from lab.models.sent_forms import SentForm
from lab.models.tests import Test

__all__ = [
    "Attachment",
    "Authenticator",
    "Client",
    "ColumnAnswers",
    "Contact",
    "Counter",
    "Event",
    "FigureRow",
    "Instrument",
    "InstrumentCalibration",
    "Item",
    "Job",
    "Lab",
    "Lockout",
    "OutOfService",
    "OwnField",
    "Role",
    "SentForm",
    "Series",
    "StoredFile",
    "Test",
    "TestRequest",
    "User",
]
