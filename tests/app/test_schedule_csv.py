import csv
import io

import pytest

from app.schedule_csv import schedule_csv
from blocksale import Request

LINEAR = {
    "prices": [100, 200],
    "quantity": 40,
    "beta": 0.5,
    "penalty": {"kind": "power", "exponent": 1, "threshold": 0.5},
}


def table(**fields) -> list[list[str]]:
    text = schedule_csv(Request.model_validate(LINEAR | fields), [10, 30])
    return list(csv.reader(io.StringIO(text, newline="")))


def test_each_step_is_a_row():
    assert table(volumes=[0, 300]) == [
        ["time", "price", "shares", "shares_left", "execution_price", "proceeds", "participation"],
        ["0", "100.0", "10", "30", "93.75", "937.5", ""],
        ["1", "200.0", "30", "0", "150.0", "4500.0", "0.1"],
    ]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "\r=1", "\0=1"])
def test_a_formula_stays_text(text):
    assert table(timestamps=[text, "09:31"])[1][0] == "'" + text


@pytest.mark.parametrize("text", ["2025-03-03T09:30:00-05:00", 'a,"b"\n=1', "a;=1", ""])
def test_other_text_is_carried_through_as_one_cell(text):
    assert [row[0] for row in table(timestamps=[text, "09:31"])] == ["time", text, "09:31"]


def test_text_beyond_ascii_is_marked_as_utf_8_for_excel():
    assert table(timestamps=["März", "April"])[0][0] == "\ufefftime"
