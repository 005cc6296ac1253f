"""A month's workbook as a lab keeps it."""

import io
from datetime import UTC, datetime, timedelta

from openpyxl import Workbook

# Name, day of receipt, observed density, its temperature, sulfur in mg/kg, water and ash in %.
MONTH = [
    ("T-101", 2, 838.2, 25.0, 4.2, 0.05, 0.01),
    ("T-102", 9, 838.1, 15.0, 5.1, 0.02, 0.005),
    ("T-103", 16, 847.2, 20.5, 3.8, 0.03, 0.01),
]
LATER = [
    ("T-101", 23, 836.0, 22.0, 5.1, 0.02, 0.005),
    ("T-104", 24, 850.2, 18.0, 6.0, 0.04, 0.01),
    ("T-105", 25, 829.9, 27.5, 7.4, 0.02, 0.01),
]


def months_workbook(samples):
    book = Workbook()
    sheet = book.active
    sheet.append(["Fuel laboratory: diesel deliveries"])
    sheet.append([])
    sheet.append(["Sample", "Product", "Date received", "Density", None, "Sulfur", "Water", "Ash"])
    sheet.append([None, None, None, "Observed", "Temperature", "ASTM D5453", "ASTM D95", "ASTM D482"])
    sheet.append([None, None, None, "kg/m³", "°C", "mg/kg", "% m/m", "% m/m"])
    for cells in ("A1:H1", "A3:A5", "B3:B5", "C3:C5", "D3:E3"):
        sheet.merge_cells(cells)
    for name, day, *values in [samples[0], ("T-101 void", 3, 900.0, 25.0, 40.0, 0.5, 0.1), *samples[1:]]:
        sheet.append([name, "Diesel", (datetime.now(UTC).date() - timedelta(60)).replace(day=day), *values])
    sheet.row_dimensions[7].hidden = True
    means = [sum(sample[place] for sample in samples) / len(samples) for place in range(2, 7)]
    sheet.append(["Monthly average", None, None, *means])
    for row in sheet.iter_rows(min_row=6, min_col=4):
        for cell, code in zip(row, ("0.0", "0.0", "0.0", "0.00", "0.000"), strict=True):
            cell.number_format = code
    sheet.append([])
    sheet.append(["Analyst: ____________", None, None, None, "Approved by: ____________"])
    book.save(stream := io.BytesIO())
    return stream.getvalue()
