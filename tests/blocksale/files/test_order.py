"""Putting rows in time order."""

import pytest

from tests.blocksale.files.reading import assert_reads, invented_bars, read, refusal, table, written

REVERSED = "The rows ran newest first; they are reversed."
SORTED = "The rows were out of order; they are sorted by time."


def at(*times):
    """Each row's volume is its place in the file, and its price is 100 more."""
    rows = (f"{time},{100 + place},{place}" for place, time in enumerate(times))
    return table("Time,Close,Volume", *rows)


@pytest.mark.parametrize(
    ("times", "places", "note"),
    [
        (("2031-01-08", "2031-01-07", "2031-01-06"), [2, 1, 0], REVERSED),
        (("2031-01-07", "2031-01-08", "2031-01-06"), [2, 0, 1], SORTED),
        (("2031-01-06 09:31", "2031-01-06 09:30", "2031-01-06 09:30"), [2, 1, 0], REVERSED),
        (("2031-01-06 09:30", "2031-01-06 09:30"), [0, 1], "A time is repeated on line 3."),
        (("2031-11-02 01:15-05:00", "2031-11-02 01:45-04:00"), [1, 0], REVERSED),
        (("09:32", "09:31", "09:30"), [2, 1, 0], REVERSED),
        (("23:58", "23:59", "00:00"), [0, 1, 2], "is taken to start a new day"),
    ],
)
def test_rows_come_oldest_first_and_the_change_is_noted(times, places, note):
    found = read(at(*times))
    assert found.volumes == places
    assert found.prices == [100 + place for place in places]
    assert note in " ".join(found.notes)


def test_the_hour_that_the_clocks_repeat_keeps_its_order_and_its_offsets():
    times = ["2031-11-02T01:30:00-04:00", "2031-11-02T01:00:00-05:00", "2031-11-02T01:30:00-05:00"]
    found = read(at(*times))
    assert (found.timestamps, found.volumes) == (times, [0, 1, 2])


def test_times_of_day_stay_without_dates():
    assert read(at("9:30", "9:31")).timestamps == ["09:30:00", "09:31:00"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (at("2031-01-06", "2031-01-07", "2031-01-06"), "Lines 2 and 4 are both at 2031-01-06"),
        (table("Date,Close", "2031-01-06,40.5", "2031-01-06,7.5"), "as if from several securities"),
    ],
)
def test_two_series_in_one_column_are_refused(content, cause):
    assert cause in str(refusal(content))


BARS = invented_bars(9, minutes=5)


@pytest.mark.parametrize(
    "bars",
    [BARS[:6] + BARS[3:], BARS[3:] + BARS[:6], sorted(BARS[:6] + BARS[3:]), BARS[:5] + BARS[4:]],
    ids=["joined", "the later first", "sorted", "one bar"],
)
def test_bars_that_overlapping_exports_repeat_count_once(bars):
    found = read(written("Time,Close,Volume", "{t},{c},{v}", bars))
    assert_reads(found, BARS)
    assert "as overlapping exports do" in " ".join(found.notes)


def test_trades_that_are_alike_all_count_unless_a_run_comes_again():
    def sizes(*seconds):
        rows = (f"2031-01-06 09:30:0{second},40.5,{second}" for second in seconds)
        return read(table("Time,Price,Size", *rows)).volumes

    assert sizes(1, 1, 2, 3, 2, 4, 5) == [1, 1, 2, 2, 3, 4, 5]
    assert sizes(1, 1, 2, 3, 4, 2, 3, 4, 5) == [1, 1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (("29087130", "29087135"), "which is no market's time"),
        (("2031-01-06", "9999-12-31"), "Line 3: '9999-12-31' in 'Time' would be"),
        (("1970-01-01", "2031-01-06", "2031-01-07"), "Line 2: '1970-01-01' in 'Time' would be"),
        (("2031-01-06", "2031-01-07", "2061-01-08"), "Line 4: '2061-01-08' in 'Time' would be"),
        (("1970-01-21 04:47:22.2", "1970-01-21 04:47:22.5"), "in the wrong unit"),
    ],
)
def test_times_that_no_market_could_have_are_refused(times, cause):
    assert cause in str(refusal(at(*times)))


def test_days_since_1970_are_not_taken_for_the_fifties():
    assert "may count days" in str(refusal(table("Date,Close", "20150,40.5", "20151,40.6")))
