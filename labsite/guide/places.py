"""Which part of the guide each page of the app links to."""

from fnmatch import fnmatchcase
from functools import cache

# A part, or a section of one, and the patterns of its views' names. The first match counts.
PLACES = {
    "first-day#your-account": "lab:account lab:password access:authenticator api_token*",
    "first-day#find-a-record": "lab:search",
    "corrections#before-it-is-approved": "lab:test_recall lab:test_cancel",
    "corrections#a-wrong-name-date-or-other-detail": "certificates:issue certificates:keep lab:request_edit "
    "fuels:sample_edit boilers:item_edit",
    "corrections#a-wrong-result": "lab:test_withdraw certificates:withdraw",
    "corrections#when-something-under-a-result-changes": "lab:test_keep",
    "corrections": "operations:history",
    "review#send-a-test-back": "lab:test_return",
    "review": "lab:review",
    "set-up#the-lab-and-its-people": "lab:settings lab:user* access:*",
    "set-up#your-own-numbers": "lab:numbers*",
    "set-up#your-own-certificate-form": "certificates:paper*",
    "set-up#your-own-fields": "lab:own_field*",
    "set-up#email": "certificates:email_settings",
    "set-up#backups": "operations:system operations:back*",
    "daily-work#add-a-late-sample": "fuels:late_samples",
    "daily-work#assign-tests": "lab:open_tests",
    "daily-work#attach-a-file": "lab:*attach*",
    "daily-work": "lab:request",
    "certificates#hand-over-a-whole-request": "certificates:request_* certificates:list_* certificates:summarise "
    "certificates:email_request",
    "set-up#tests-products-and-limits": "fuels:catalogue* fuels:product* fuels:specification* fuels:uncertainties",
    "sheet#import-a-spreadsheet": "fuels:upload fuels:import*",
    "sheet#work-down-one-test": "fuels:worksheet",
    "sample#register-it": "fuels:register fuels:agreement lab:client* lab:contact*",
    "sample#enter-its-results": "lab:test* fuels:sample_tests fuels:properties",
    "sample#label-it-store-it-or-reject-it": "fuels:labels fuels:custody fuels:reject fuels:take_back fuels:notice*",
    "calibration#keep-an-instrument-in-date": "lab:instrument* lab:calibration* lab:spell*",
    "calibration#keep-w-valid": "calorimetry:roll* calorimetry:tape* calorimetry:part_change",
    "calibration#burn-a-sample": "calorimetry:fuel_run_add",
    "boiler#take-the-readings": "boilers:rate boilers:strike_out",
    "boiler#or-use-a-loggers-file": "boilers:log*",
    "quality-control#when-a-control-fails": "quality:investigation*",
    "quality-control#for-the-assessor": "quality:round* quality:report* quality:uncertainty",
    # A page that is not named above goes by its app, and failing that to the first day.
    "sample": "fuels:* lab:item* lab:request*",
    "calibration#calibrate-a-calorimeter": "calorimetry:*",
    "boiler": "boilers:*",
    "certificates": "certificates:*",
    "quality-control": "quality:*",
    "set-up": "operations:*",
    "first-day": "*",
}


@cache
def place_of(view_name: str, item_kind: str = "") -> str:
    """Samples and boilers share the pages of an item and of a test."""
    place = next(key for key, views in PLACES.items() if any(fnmatchcase(view_name, each) for each in views.split()))
    return "boiler" if item_kind == "boilertest" and place.startswith("sample") else place
