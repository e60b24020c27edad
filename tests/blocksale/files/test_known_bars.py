"""Known bars under unknown names, in any column order, direction and unit."""

import random
import string
from collections import Counter
from datetime import datetime

import pytest

from blocksale import PriceFileError
from tests.blocksale.files.reading import assert_reads, invented_bars, read
from tests.blocksale.files.writers import as_csv


def unix(time):
    return int((time - datetime(1970, 1, 1)).total_seconds())


TIMES = [str, unix, lambda t: unix(t) * 10**3, lambda t: unix(t) * 10**9]
DAYS = [*TIMES, "{:%Y%m%d}".format, "{:%d.%m.%Y}".format, "{:%m/%d/%Y}".format]
MINUTES = [*TIMES, "{:%Y%m%d%H%M%S}".format, "{:%Y%m%d %H%M%S}".format]


def random_file(chance):
    """The file, its bars, and the true answer to each question."""
    minutes = chance.choice([None, 1, 5])
    bars = invented_bars(
        count=chance.choice([3, 6, 12, 40, 200]),
        seed=chance.random(),
        price=chance.choice([10, 31.6, 100, 10 ** chance.uniform(0.7, 3.3)]),
        minutes=minutes,
        night=chance.choice([0, 0.3, 0.7]),
    )
    time = chance.choice(MINUTES if minutes else DAYS)
    lot, tick = chance.choice([1, 1, 100]), chance.choice([1, 1, 1, 1e-9])
    money = chance.choice([1, 1, 1_000])

    def priced(field):
        return lambda b: getattr(b, field) if tick == 1 else round(getattr(b, field) / tick, None)

    columns = {"Date": lambda b: time(b.t), "Volume": lambda b: b.v // lot}
    columns |= {name: priced(name[0].lower()) for name in ("Open", "High", "Low", "Close")}
    # Nothing but a turnover can tell of lots under an unknown name.
    if lot > 1 or chance.random() < 0.4:
        columns["Turnover"] = lambda b: round(b.v * b.vwap / money, 2)
    extras = {"VWAP": priced("vwap"), "Trades": lambda b: b.n, "Symbol": lambda b: "ACME"}
    columns |= {name: each for name, each in extras.items() if chance.random() < 0.3}
    names = chance.sample(list(columns), len(columns))

    rows = [[columns[name](bar) for name in names] for bar in bars[:: chance.choice([1, -1])]]
    known_share = chance.choice([None, 0, 0, 0.5])
    if known_share is not None:
        unknown = ("z" + "".join(chance.choices(string.ascii_lowercase, k=6)) for _ in names)
        rows.insert(0, [n if chance.random() < known_share else next(unknown) for n in names])
    answers = {"price_column": names.index("Close"), "volume_column": names.index("Volume")}
    answers |= {"volume_unit": lot, "price_unit": tick, "day_first": "." in str(time(bars[0].t))}
    return as_csv(rows, chance.choice(",;\t")), bars, answers


def read_with_answers(content, answers):
    given = {}
    while True:
        try:
            return read(content, **given), given
        except PriceFileError as error:
            if error.parameter not in answers.keys() - given.keys():
                raise
            given[error.parameter] = answers[error.parameter]


@pytest.mark.parametrize("seed", range(4))
def test_each_reading_is_right_or_a_question_whose_answer_makes_it_right(seed):
    chance = random.Random(seed)
    questions = Counter()
    for _ in range(60):
        content, bars, answers = random_file(chance)
        found, given = read_with_answers(content, answers)
        assert_reads(found, bars)
        questions[len(given)] += 1
    assert questions[0] >= 15, "asking every time would pass too"
