"""Flags' values as people type them."""

from datetime import date, timedelta
from decimal import Decimal

import click
import pytest

from app.cli.values import BPS, CLOCK, FRACTION, MILESTONE, NUMBER, PORTION, SHARES, SPAN

NOON = timedelta(hours=12)


@pytest.mark.parametrize(
    ("kind", "texts", "value"),
    [
        (SHARES, ["500000", "500,000", "500k", "500 K", "0.5M", ".5mm", "5e5", "5,00,000"], 5e5),
        (SHARES, ["500_000", "500'000", "500 000", "500\u202f000", "500,000.00"], 5e5),
        (SHARES, ["1.1k"], 1100),
        (SHARES, ["1,728M", "1.728bn"], 1.728e9),
        (FRACTION, ["57%", "0.57", "57 %"], 0.57),
        (BPS, ["80", "80bps", "80 bp", "0.8%"], 80),
        (NUMBER, ["1,250.5"], 1250.5),
        (CLOCK, ["12:00", "noon", "12pm", "12:00:00"], NOON),
        (CLOCK, ["15:30", "3:30pm", "3:30 PM"], timedelta(hours=15.5)),
        (CLOCK, ["0:15", "12:15am"], timedelta(minutes=15)),
        (SPAN, ["12:00-13:00", "noon - 1pm", "12:00\u201313:00"], (None, NOON, NOON * 13 / 12)),
        (SPAN, ["2026-03-24", "2026-03-24 0:00-24:00"], (date(2026, 3, 24), NOON * 0, NOON * 2)),
        (MILESTONE, ["50%@12:00", "Half by noon"], ((Decimal("0.5"), True), (None, NOON))),
        (MILESTONE, ["2k@2026-03-24T12:00"], ((2000, False), (date(2026, 3, 24), NOON))),
    ],
)
def test_spellings_of_one_value(kind, texts, value):
    assert [kind.convert(text, None, None) for text in texts] == [value] * len(texts)


@pytest.mark.parametrize(
    ("kind", "texts"),
    [
        (SHARES, ["1,5k", "0,100", "1,50", "1.000,5", "5,0000", "10%", "k", "", "1e9999999"]),
        (FRACTION, ["0,1", "10,5%", "10k", "10", "nan"]),
        (PORTION, ["0.5", "101%", "-5", "nan", "inf"]),
        (CLOCK, ["12", "12:60", "24:01", "13pm", "12.30", "1230"]),
        (SPAN, ["12:00", "12:00-1:00", "12:00-12:00", "2026-02-30", ""]),
        (MILESTONE, ["50%", "12:00", "50%@", "12:00@50%"]),
    ],
)
def test_what_could_be_misread_is_refused(kind, texts):
    for text in texts:
        with pytest.raises(click.BadParameter, match="write it as"):
            kind.convert(text, None, None)
