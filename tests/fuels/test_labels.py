import subprocess

import pytest
import zxingcpp
from PIL import Image

from fuels import labels
from tests.steps import new_sample, pages_of

LONG = "Composite of the running samples drawn from the starboard wing tank 10457 of the vessel after discharge, {}"


@pytest.mark.parametrize("linear", [False, True])
@pytest.mark.parametrize("stock", labels.STOCKS)
def test_a_label_keeps_what_tells_its_sample_apart_and_scans(analyst, customer, tmp_path, stock, linear):
    described = ["ROAD TANKER WAGON 10457", LONG.format("upper"), LONG.format("lower")]
    samples = [new_sample(analyst, customer, description=text) for text in described]
    pdf = labels.labels_pdf(samples, labels.STOCKS[stock], linear=linear)
    text = " ".join(pages_of(pdf))
    assert "ROAD TANKER WAGON 10457" in text and text.count("10457") == 3 and "upper" in text and "lower" in text
    # As a 203 dpi label printer draws it.
    subprocess.run(["pdftoppm", "-r", "203", "-mono", "-singlefile", "-", tmp_path / "page"], input=pdf, check=True)
    read = zxingcpp.read_barcodes(Image.open(tmp_path / "page.pbm").convert("L"))
    kind = zxingcpp.BarcodeFormat.Code128 if linear else zxingcpp.BarcodeFormat.QRCode
    assert (samples[0].number, kind) in [(code.text, code.format) for code in read]
