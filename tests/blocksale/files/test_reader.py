"""The ways in: `read_prices`, a history, and the preview."""

import pytest

from blocksale import Request, read_prices
from blocksale.files import Reading, read_bars
from tests.blocksale.files.reading import invented_bars, read, refusal, table, written
from tests.blocksale.files.test_columns import BAR, SIDE_BY_SIDE


def history(content, **options):
    return read_bars(content.encode(), Reading(**options), history=True)


def test_a_path_or_bytes_give_steps_that_a_request_takes(tmp_path):
    (path := tmp_path / "bars.csv").write_text(BAR)
    found = read_prices(path, price_column=1)
    assert found == read_prices(str(path), price_column="Open")
    assert found == read_prices(BAR.encode(), price_column="1")
    assert Request(**found.steps, quantity=100).volumes == [910]


def test_the_repr_is_short_and_shows_the_notes():
    text = repr(read(written("Date,Close,Volume", "{t},{c},{v}", invented_bars(390, minutes=1))))
    assert text.startswith("PriceFile: 390 steps from 2031-01-27T09:30:00 to 2031-01-27T15:59:00")
    assert "Prices are from 'Close'." in text
    assert len(text) < 300


@pytest.mark.parametrize("unit", [0, -1, float("nan")])
def test_a_unit_is_positive(unit):
    with pytest.raises(ValueError, match="volume_unit"):
        read_prices(b"40.5", volume_unit=unit)


@pytest.mark.parametrize(
    ("content", "column"),
    [
        (table("Time,Volume", "09:30,0", "09:35,200", "09:40,100"), None),
        (table("Step,Qty", "1,0", "2,200", "3,100"), "Qty"),
        (table("Mine", "0", "200", "100"), "Mine"),
        (table("0", "200", "100"), "0"),
    ],
)
def test_a_history_may_be_of_volumes_alone(content, column):
    bars = history(content, volume_column=column)
    assert (bars.prices, bars.volumes, bars.dated) == (None, [0, 200, 100], False)


def test_volumes_alone_are_not_offered_as_prices():
    error = refusal(table("Time,Volume", "09:30,900"))
    assert (error.parameter, str(error)[:35]) == (None, "The file has volumes but no prices:")


@pytest.mark.parametrize(("header", "zone"), [("Gmt time", "UTC"), ("Time (UTC+8)", None)])
def test_a_history_is_in_utc_if_its_header_says_so(header, zone):
    assert history(table(f"{header},Close", "2031-01-06 14:30,40.5")).times[0].tzname() == zone


def test_a_trade_that_is_reported_late_is_kept():
    seconds = [1, 2, 3, 2, 4, 5]
    rows = (f"2031-01-06 09:30:0{second},40.5,{size}" for size, second in enumerate(seconds))
    assert history(table("Time,Price,Size", *rows)).volumes == [0, 1, 3, 2, 4, 5]


def test_a_question_comes_with_a_preview_whose_keys_answer_it():
    preview = refusal(SIDE_BY_SIDE).preview
    assert [(c.key, c.name, c.numeric) for c in preview.columns[:3]] == [
        ("Date", "Date", False),
        ("1", "AAA Close", True),
        ("2", "BBB Close", True),
    ]
    assert preview.rows == [["2031-01-06", "40.5", "7.5", "910", "82"]]
    assert read(SIDE_BY_SIDE, price_column=preview.columns[2].key).preview == preview
