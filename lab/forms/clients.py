from lab.forms.base import RecordForm
from lab.models import Client, Contact


class ClientForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Client
        fields = ["name", "language", "address", "is_active"]


class ContactForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Contact
        fields = ["name", "email", "phone", "language", "is_active"]
