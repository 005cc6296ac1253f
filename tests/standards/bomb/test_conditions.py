import pytest

from standards.bomb.conditions import Conditions, findings

CALIBRATION = Conditions(oxygen_mpa=3.0, rise_c=3.0, mean_c=26.5, bucket_water_g=2000.2)


@pytest.mark.parametrize(
    ("name", "at_limit", "beyond", "code"),
    [
        ("oxygen_mpa", 3.1, 3.101, "bomb.oxygen_differs"),
        ("rise_c", 2.7, 2.699, "bomb.rise_differs"),
        ("mean_c", 27.0, 27.01, "bomb.mean_temperature_differs"),
        ("bucket_water_g", 2000.7, 2000.75, "bomb.bucket_water_differs"),
        ("room_c", 23, 22.9, "bomb.room"),
        ("room_c", 26, 26.1, "bomb.room"),
    ],
)
def test_a_limit_itself_is_allowed(name, at_limit, beyond, code):
    assert findings(Conditions(**{name: at_limit}), CALIBRATION) == []
    assert [(f.level, f.code) for f in findings(Conditions(**{name: beyond}), CALIBRATION)] == [("deviation", code)]


@pytest.mark.parametrize(("oxygen_mpa", "count"), [(2.49, 1), (2.5, 0), (3.55, 0), (3.56, 1)])
def test_oxygen_range(oxygen_mpa, count):
    assert len(findings(Conditions(oxygen_mpa=oxygen_mpa))) == count
