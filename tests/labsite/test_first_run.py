import pytest

from lab.models import Lab, User
from labsite import first_run
from tests.steps import PASSWORD

FORM = {
    **{"lab-name": "New Lab", "lab-address": "Street", "lab-language": "fa", "lab-time_zone": "Asia/Tehran"},
    **{"lab-calendar": "jalali", "lab-paper": "A4", "user-username": "boss", "user-full_name": "The Administrator"},
    **{"user-new_password": PASSWORD, "user-repeated_password": PASSWORD},
}
pytestmark = pytest.mark.django_db


def test_the_link_creates_the_lab_and_its_administrator_once(client):
    link = f"/setup/{first_run.token()}/"
    assert "New Lab" in client.post(link, FORM, follow=True).text
    assert (User.objects.get().role, Lab.current().calendar) == ("administrator", "jalali")
    assert client.post(link, {**FORM, "user-username": "second"}).status_code == 404


@pytest.mark.parametrize("token", ["guess", "رمز"])
def test_without_the_link_an_empty_lab_only_says_where_to_find_it(client, token):
    real = first_run.token()
    assert client.post(f"/setup/{token}/", FORM).status_code == 404
    page = client.get("/", follow=True).text
    assert "one-time link" in page
    assert real not in page


def test_a_weak_password_is_refused_and_the_link_still_works(client):
    link = f"/setup/{first_run.token()}/"
    weak = {"user-new_password": "password123", "user-repeated_password": "password123"}
    assert "too common" in client.post(link, FORM | weak).text
    assert client.post(link, FORM).status_code == 302
