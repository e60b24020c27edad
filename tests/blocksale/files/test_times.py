"""The spellings of dates and times."""

import pytest

from tests.blocksale.files.reading import midnights, read, refusal, table


def at(*times, header="Date"):
    return table(f"{header}\tClose", *(f"{time}\t40.5" for time in times))


@pytest.mark.parametrize(
    "text",
    [
        *("2031-03-14", "2031/3/14", "2031.03.14", "20310314", "14032031", "2031年3月14日"),
        *("14/03/2031", "3/14/2031", "14.03.2031", "14. 3. 2031", "14-03-2031", "3/14/31"),
        *("14-Mar-31", "14MAR2031", "Mar 14, 2031", "March 14th, 2031", "Friday, March 14, 2031"),
        *("14. März 2031", "14 mars 2031", "14 de marzo de 2031", "14 mrt 2031"),
        *("Fr, 14.03.2031", "vendredi 14 mars 2031", "sexta-feira, 14 de março de 2031"),
        "47921",
    ],
)
def test_each_spelling_of_a_date(text):
    assert read(at(text)).timestamps == midnights("2031-03-14")


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ("2031-03-14 15:58", "15:58:00"),
        ("2031-03-14T15:58:07.25", "15:58:07.250000"),
        ("3/14/2031 3:58 PM", "15:58:00"),
        ("3/14/2031 12:05:00 a.m.", "00:05:00"),
        ("14.03.2031, 15:58 Uhr", "15:58:00"),
        ("14/03/2031 15h58", "15:58:00"),
        ("14.03.2031 15.58.07", "15:58:07"),
        ("20310314 155807", "15:58:07"),
        ("203103141558", "15:58:00"),
        ("47921.6652777778", "15:58:00"),
        ("47921,6652777778", "15:58:00"),
        ("2031-03-14T15:58:00Z", "15:58:00+00:00"),
        ("2031-03-14 15:58:00 +0530", "15:58:00+05:30"),
        ("14.03.2031 15:58:00.000 GMT+0100", "15:58:00+01:00"),
        ("Fri Mar 14 15:58:00 CET 2031", "15:58:00+01:00"),
        ("20310314 15:58:00 America/New_York", "15:58:00-04:00"),
        ("2031-03-14 15:58 IST", "15:58:00"),
        *(("1931270280" + "000" * finer, "15:58:00+00:00") for finer in range(4)),
    ],
)
def test_each_spelling_of_a_date_with_a_time(text, time):
    assert read(at(text, header="Time")).timestamps == [f"2031-03-14T{time}"]


@pytest.mark.parametrize(
    "clock",
    ["9:30", "09:30:00", "9:30 a.m.", "930", "093000", "09.30", "0.395833333", "1899-12-30 09:30"],
)
def test_a_time_of_day_joins_the_date_beside_it(clock):
    found = read(at(f"2031-03-14\t{clock}", header="Date\tTime"))
    assert found.timestamps == ["2031-03-14T09:30:00"]
    assert "Times are from 'Date' and 'Time'." in found.notes


def test_with_no_header_the_time_of_day_need_not_be_beside_the_date():
    found = read(table("2031-03-14,41.25,09:31", "2031-03-14,40.5,09:30"))
    assert found.prices == [40.5, 41.25]
    assert found.timestamps == ["2031-03-14T09:30:00", "2031-03-14T09:31:00"]


def test_a_footer_does_not_hide_a_date_written_as_a_number():
    assert read(at("20310314") + "End of report").timestamps == midnights("2031-03-14")


def test_a_date_given_once_holds_for_the_times_under_it():
    found = read(at("2031-03-14\t9:30", "\t9:31", header="Date\tTime"))
    assert found.timestamps == ["2031-03-14T09:30:00", "2031-03-14T09:31:00"]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("1931270280", "Unix times: '1931270280' is 2031-03-14T15:58:00+00:00."),
        ("47921", "a spreadsheet's day numbers: '47921' is 2031-03-14T00:00:00."),
    ],
)
def test_the_reading_of_a_count_is_noted(text, note):
    assert f"Times are read as {note}" in read(at(text)).notes


@pytest.mark.parametrize("counts", [("1", "2"), ("34200", "34260"), ("34200.017459", "34200.5")])
def test_steps_and_seconds_are_not_taken_for_dates(counts):
    found = read(at(*counts, header="Time"))
    assert found.timestamps is None
    assert "No dates or times were found, so the rows keep the file's order." in found.notes


@pytest.mark.parametrize(
    ("texts", "day_first", "days"),
    [
        (("12/01/2031", "13/01/2031"), None, ("2031-01-12", "2031-01-13")),
        (("01/12/2031", "01/13/2031"), None, ("2031-01-12", "2031-01-13")),
        (("01/02/2031", "02/01/2031"), True, ("2031-01-02", "2031-02-01")),
        (("01/02/2031", "01/03/2031"), True, ("2031-02-01", "2031-03-01")),
        (("02/01/2031", "03/01/2031"), False, ("2031-02-01", "2031-03-01")),
        (("2031-01-02", "2031-01-03"), True, ("2031-01-02", "2031-01-03")),
        (("30/01/31", "01/02/31"), None, ("2031-01-30", "2031-02-01")),
    ],
)
def test_day_or_month_first_is_settled_for_the_whole_column(texts, day_first, days):
    assert read(at(*texts), day_first=day_first).timestamps == midnights(*days)


@pytest.mark.parametrize(
    ("texts", "day_first", "note"),
    [
        (("01/02/2031", "01/03/2031"), None, "month first: '01/02/2031' is 2031-01-02. Set day_"),
        (("02/01/2031", "03/01/2031"), None, "day first: '02/01/2031' is 2031-01-02. Set day_"),
        (("01.02.2031", "01.03.2031"), None, "day first: '01.02.2031' is 2031-02-01. Set day_"),
        (("31-03-04", "31-03-05"), None, "year first: '31-03-04' is 2031-03-04."),
        (("25/01/24", "26/01/24"), False, "year first: '25/01/24' is 2025-01-24."),
    ],
)
def test_a_doubt_that_leaves_the_order_alone_is_noted(texts, day_first, note):
    assert f"Dates are read {note}" in " ".join(read(at(*texts), day_first=day_first).notes)


@pytest.mark.parametrize(
    ("texts", "day_first", "cause"),
    [
        (("01/02/2031", "02/01/2031"), None, "depends on whether the day or the month is first"),
        (("01/13/2031",), True, "Line 2: '01/13/2031' in 'Date' must have the month first"),
        (("13/01/2031",), False, "Line 2: '13/01/2031' in 'Date' must have the day first"),
    ],
)
def test_a_doubt_that_changes_the_order_or_a_wrong_setting_names_day_first(texts, day_first, cause):
    error = refusal(at(*texts), day_first=day_first)
    assert error.parameter == "day_first"
    assert cause in str(error)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (at("2031-02-28", "2031-02-30"), "Line 3: '2031-02-30' in 'Date' is not a time"),
        (at("31-Jan-31", "32-Jan-31"), "Line 3: '32-Jan-31' in 'Date' is not a time"),
        (at("3-Mar", "4-Mar"), "Line 2: '3-Mar' in 'Date' is not a time"),
        (at("13/01/2031", "01/14/2031"), "day and month the other way round"),
        (at("2031-03-14 09:30Z", "2031-03-14 09:31"), "has a UTC offset"),
        (at("2031-03-14 09:30", "09:31"), "has a date"),
        (at("2031-11-02", "2031-12-02", "13/02/2031"), "some may have day and month swapped"),
        (at("2031-03-14\t930", "2031-03-14\t975", header="Date\tTime"), "not a time of day"),
        (at("34260", "34200", header="Time"), "The numbers in 'Time' run backwards"),
    ],
)
def test_times_with_no_safe_reading_are_refused(content, cause):
    assert cause in str(refusal(content))
