"""A photo of a seal and a density meter's print-out, on a sample that awaits review. Both are drawn here."""

from io import BytesIO

from PIL import Image, ImageDraw

from lab.models import Test
from lab.services.attachments import Upload, attach
from labsite.demo.lab import Demo

_PRINT_OUT = (
    "DENSITY METER (invented)\r\nSample       {number}\r\nTemperature  15.00 C\r\nDensity      {density} kg/m3\r\n"
)


def add(demo: Demo) -> None:
    waiting = Test.objects.filter(state=Test.State.SUBMITTED, method_key="heat-estimate")
    test = waiting.filter(item__request__client=demo.clients["fa"]).earliest("pk")
    attach(demo.analyst, test.item, [Upload.checked("پلمب.jpg", _seal())], "عکس پلمب هنگام دریافت")
    print_out = _PRINT_OUT.format(number=test.item.number, density=test.inputs["density_kg_m3"])
    attach(demo.analyst, test, [Upload.checked("density.txt", print_out.encode())], "خروجی چگالی‌سنج")


def _seal() -> bytes:
    """A numbered tag on a bottle's neck."""
    image = Image.new("RGB", (640, 480), "#d9dee3")
    draw = ImageDraw.Draw(image)
    draw.rounded_rectangle((70, 220, 330, 560), 70, fill="#8a5a1c")
    draw.rectangle((150, 130, 250, 240), fill="#8a5a1c")
    draw.rounded_rectangle((138, 70, 262, 140), 10, fill="#22262b")
    draw.line([(140, 165), (260, 165), (380, 215)], fill="#c0272d", width=10, joint="curve")
    draw.rounded_rectangle((370, 180, 600, 280), 14, fill="#c0272d")
    draw.text((485, 230), "004718", fill="white", anchor="mm", font_size=52)
    jpeg = BytesIO()
    image.save(jpeg, "JPEG")
    return jpeg.getvalue()
