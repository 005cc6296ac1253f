from concurrent.futures import ThreadPoolExecutor

from django.db import connection
from playwright.sync_api import expect

from certificates.models import Certificate, SignedPdf
from lab import jobs
from lab.models import Test
from lab.services import clients
from tests.steps import PASSWORD, new_sample, pages_of


def untidy_spanish_sheet():
    """Fifty samples; the first is the worked case for diesel."""
    lines = ["Recepción de muestras – turno de mañana;;;;;;;", ";;;;;;;"]
    lines.append("Nº;MUESTRA ;Producto;Fecha de muestreo;Densidad (g/cm³);Azufre, mg/kg;Agua %;Cenizas %")
    for n in range(50):
        ash = "0,01" if n % 2 == 0 else "<0,01"
        lines.append(
            f"{n + 1};Camión {n + 1} ;{('Diésel', 'GASOIL ')[n % 2]};{n % 28 + 1}/03/2020;0,{8453 - n} ;500;0,05;{ash}"
        )
        lines += [";;;;;;;"] * (n % 17 == 16)
    return "\r\n".join(lines).encode("cp1252")


class Mouse:
    """Counts what a user would click: links, buttons, boxes, and two clicks to choose from a list or a folder."""

    clicks = 0

    def click(self, target):
        self.clicks += 1
        target.click()

    def choose(self, act):
        self.clicks += 2
        act()


def test_fifty_samples_become_fifty_signed_certificates_in_fifteen_clicks(
    open_page, new_user, customer, assert_accessible, settings
):
    settings.HAS_WORKER = True  # the test stands in for the worker, below
    analyst, supervisor = new_user("analyst", "analista", language="es"), new_user("supervisor", language="es")
    clients.save_client(analyst, customer, {"language": "es"})
    mouse, page = Mouse(), open_page(analyst)
    page.goto("/")
    mouse.click(page.get_by_role("link", name="Importar muestras"))
    assert_accessible(page)
    sheet = {"name": "muestras.csv", "mimeType": "text/csv", "buffer": untidy_spanish_sheet()}
    mouse.choose(lambda: page.set_input_files("[name=file]", sheet))
    mouse.click(page.get_by_role("button", name="Vista previa"))
    expect(page.locator(".preview-rows tbody")).to_have_count(50)
    expect(page.locator(".preview-rows tbody").first).to_contain_text("42.78")
    mouse.choose(lambda: page.select_option("[name=client]", label=customer.name))
    expect(page.locator("[name=client_name]")).to_have_count(0)
    assert_accessible(page)
    mouse.click(page.get_by_role("button", name="Importar 50 muestras"))
    expect(page.get_by_role("status")).to_contain_text("50")

    page = open_page(supervisor)
    page.goto("/")
    mouse.click(page.locator("nav a[href='/review/']"))
    mouse.click(page.locator("a[href*='long=1']"))
    expect(page.locator("[name=approve]")).to_have_count(50)
    mouse.click(page.locator("[data-tick-all]"))
    mouse.click(page.locator("[name=password]"))
    page.keyboard.type(PASSWORD)
    mouse.click(page.locator(".sign-bar .btn-primary"))
    expect(page.locator(".alert-success")).to_contain_text("50")

    with ThreadPoolExecutor() as worker:  # signing cannot share a thread with Playwright's event loop
        worker.submit(lambda: (jobs.run_due(), connection.close())).result()
    assert mouse.clicks <= 15
    assert Certificate.objects.filter(status="valid", language="es", pdf__isnull=False).count() == 50
    first = bytes(SignedPdf.objects.get(certificate__item__description="Camión 1").content)
    assert b"/ByteRange" in first
    assert all(part in pages_of(first)[0] for part in ("45.59", "42.78", "2020-03-01"))


def test_the_preview_follows_an_answer_and_a_corrected_column(open_page, analyst):
    page = open_page(analyst)
    page.goto("/imports/")
    page.fill(
        "[name=pasted]",
        "Sample\tProduct\tDate\tDensity\tSulfur\tWater\tResidue\nT\tDiesel\t03/04/2020\t845.3\t0.05\t0.05\t0.01",
    )
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("Day, month, year: ").check()
    expect(page.locator(".preview-rows")).to_contain_text("2020-04-03")
    page.select_option("[name=column_G]", "ash_pct")
    expect(page.locator(".preview-rows")).to_contain_text("42.78")
    page.fill("[name=client_name]", "A new client")
    page.get_by_role("button", name="Import 1 sample").click()
    expect(page.get_by_role("status")).to_contain_text("Samples registered: 1.")


def test_the_worksheet_is_filled_and_submitted_by_keyboard(open_page, analyst, customer, assert_accessible):
    samples = [new_sample(analyst, customer) for _ in range(3)]
    page = open_page(analyst)
    page.goto("/samples/worksheet/")
    page.keyboard.type("845.3\n795.0\n9x\n0.05\n0.1\n\n")
    page.evaluate(
        """() => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text", "0,05\\t0,01\\r\\n0\\t0\\r\\n");
            const paste = new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true});
            document.activeElement.dispatchEvent(paste);
        }"""
    )
    expect(page.locator(f"#result-{samples[0].pk}")).to_contain_text("42.78")
    expect(page.locator(f"#result-{samples[1].pk}")).to_contain_text("43.35")
    expect(page.locator("[aria-invalid=true]")).to_have_value("9x")
    assert_accessible(page)
    for key in (
        "Home",
        "ArrowLeft",
        "ArrowLeft",
        "ArrowDown",
        "ArrowDown",
        "Backspace",
        "Control+Space",
        "Control+Enter",
    ):
        page.keyboard.press(key)
    expect(page.locator(".alert-success")).to_contain_text("Submitted for review: 2.")
    assert [test.state for test in Test.objects.all()] == ["submitted", "submitted", "open"]


def test_the_other_pages_are_accessible_in_persian(open_page, new_user, customer, assert_accessible):
    user = new_user("supervisor", language="fa")
    new_sample(user, customer)
    page = open_page(user)
    for address in (
        "/specifications/new/",
        "/specifications/uncertainties/",
        "/samples/custody/",
        "/samples/labels/",
        "/samples/trend/",
    ):
        assert page.goto(address).ok
        assert_accessible(page)
