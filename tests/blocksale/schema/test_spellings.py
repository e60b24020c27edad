"""Values as people type them."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from blocksale.schema.spellings import (
    Moment,
    bps,
    clock,
    fraction,
    goal,
    moment,
    number,
    portion,
    shares,
    span,
)

HOUR, DAY = timedelta(hours=1), date(2026, 3, 24)
NOON, ONE = Moment(clock=12 * HOUR), Moment(clock=13 * HOUR)


@pytest.mark.parametrize(
    ("read", "texts", "value"),
    [
        (shares, ["500000", "500,000", "500k", "500 K", "0.5M", ".5mm", "5e5", "5,00,000"], 5e5),
        (shares, ["500_000", "500'000", "500 000", "500\u202f000", "500,000.00"], 5e5),
        (shares, ["1.1k"], 1100),
        (shares, ["1,728M", "1.728bn"], 1.728e9),
        (fraction, ["57%", "0.57", "57 %"], 0.57),
        (bps, ["80", "80bps", "80 bp", "0.8%"], 80),
        (number, ["1,250.5"], 1250.5),
        (portion, ["50%", "Half"], (Decimal("0.5"), True)),
        (clock, ["12:00", "noon", "12pm", "12:00:00"], 12 * HOUR),
        (clock, ["15:30", "3:30pm", "3:30 PM"], 15.5 * HOUR),
        (clock, ["0:15", "12:15am"], HOUR / 4),
        (moment, ["2026-03-24T12:00:00-04:00"], Moment(DAY, 12 * HOUR, -4 * HOUR)),
        (span, ["12:00-13:00", "noon - 1pm", "12:00\u201313:00", "noon to 1pm"], (NOON, ONE)),
        (span, ["12:00-"], (NOON, None)),
        (span, ["2026-03-24", "2026-03-24-2026-03-24"], (Moment(DAY), Moment(DAY))),
        (
            span,
            ["2026-03-24 12:00-13:00", "2026-03-24T12:00-2026-03-24 13:00"],
            (NOON._replace(day=DAY), ONE._replace(day=DAY)),
        ),
        (goal, ["half@noon", "Half by noon"], ("half", "noon")),
    ],
)
def test_spellings_of_one_value(read, texts, value):
    assert [read(text) for text in texts] == [value] * len(texts)


@pytest.mark.parametrize(
    ("read", "texts"),
    [
        (shares, ["1,5k", "0,100", "1,50", "1.000,5", "5,0000", "10%", "k", "", "1e9999999"]),
        (fraction, ["0,1", "10,5%", "10k", "10", "nan"]),
        (portion, ["0.5", "101%", "-5", "nan", "inf"]),
        (clock, ["12", "12:60", "24:01", "13pm", "12.30", "1230"]),
        (span, ["12:00", "2026-02-30", "", "-", "12:00-2026-03-24 13:00", "12-1pm"]),
        (goal, ["50%", "12:00", "50%@", "12:00@50%"]),
    ],
)
def test_what_could_be_misread_is_refused(read, texts):
    for text in texts:
        with pytest.raises(ValueError, match="write it as"):
            read(text)
