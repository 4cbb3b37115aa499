import pytest

from soilbatch.schema.precision import PRECISION


@pytest.mark.parametrize(
    ("column", "value", "text"),
    [
        ("fines_pct", 13.6226, "13.6"),
        ("fines_pct", 40, "40.0"),
        ("fines_pct", 2.25, "2.3"),
        ("liquidity_index", -0.001, "0.00"),
        ("liquid_limit", 40.0, "40"),
        ("liquid_limit", 49.64, "49.6"),
        ("depth_m", 1.5, "1.50"),
        ("d10_mm", 0.00123456, "0.00123"),
        ("d60_mm", 12.345, "12.3"),
        ("size_mm", 0.075, "0.075"),
        ("cu", 1234.56, "1235"),
        ("cc", 0.0, "0"),
    ],
)
def test_a_result_is_shown_as_a_laboratory_gives_it(column, value, text):
    assert PRECISION[column].text(value) == text


def test_a_spreadsheet_gets_the_same_decimals():
    assert [PRECISION[column].number_format for column in ("fines_pct", "activity")] == ["0.0", "0.00"]
