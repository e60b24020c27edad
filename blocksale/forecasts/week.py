"""The weekdays on which a market trades, by its history."""

from calendar import day_name

import numpy as np

from blocksale.forecasts.errors import Caution
from blocksale.model.arrays import Ints
from blocksale.schema.errors import listed

WORKDAYS, _WEEKEND = frozenset(range(5)), (5, 6)


def trading_week(traded: Ints, notes: list[str]) -> frozenset[int]:
    """Monday is 0. A weekday trades if it did the last two times, or else if it mostly did."""
    span = np.arange(traded[0], traded[-1] + 1)
    records = [np.isin(span[(span - 1) % 7 == weekday], traded) for weekday in range(7)]
    has_weekend = any(len(records[day]) and records[day][-2:].all() for day in _WEEKEND)
    week, doubtful = set(), []
    for weekday, record in enumerate(records):
        is_workday = weekday in WORKDAYS
        # Two holidays may fall a week apart, as Christmas and the New Year do.
        latest = record[-3:] if is_workday and not has_weekend else record[-2:]
        if is_workday and len(record) < (1 if has_weekend else 3):
            trades = True
        elif len(latest) and latest.all() == latest.any():
            trades = bool(latest[0])
        else:
            trades = 2 * record.sum() + is_workday > len(record)
        week |= {weekday} if trades else set()
        is_new = len(record) and trades != (record.mean() >= 0.5)
        is_broken = len(record) and record[-1] != trades and not (is_workday and trades)
        is_guess = not is_workday and trades and len(record) == 1
        if is_new or is_broken or is_guess:
            doubtful.append(f"{day_name[weekday]} {'open' if trades else 'closed'}")
    if doubtful:
        doubt = (
            f"The trading week is in doubt, or has changed. The plan has {listed(doubtful)}: "
            "if that is wrong, set exchange or set date."
        )
        notes.append(Caution(doubt))
    return frozenset(week) or WORKDAYS
